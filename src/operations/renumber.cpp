/// The cells are sorted by the Hilbert index of their centres, and each node then goes by the first
/// entry of the sorted cells that lists it.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.keyed_ids;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.operations.derivation;

namespace faceplex::detail {
namespace {

Box box_round(Row<const Point> points) {
  std::vector<Box> boxes(num_parts(points.size()));
  parallel_tasks(boxes.size(), [&](std::size_t part) {
    const Span span = part_of(points.size(), boxes.size(), part);
    Box box;
    for (std::size_t i = span.first; i < span.last; ++i) extend(box, points[i]);
    boxes[part] = box;
  });
  for (const Box& box : boxes) extend(boxes[0], box);
  return boxes[0];
}

Buffer<Id> cells_along_curve(const Chain& cells, Row<const Point> points) {
  const Box box = box_round(points);
  const Buffer<KeyedId> keyed(cells.size());
  constexpr std::size_t grain = 1024;
  const auto set_keys = [&](Span span) {
    std::array<Point, grain> centres;
    for (std::size_t cell = span.first; cell < span.last; ++cell) {
      const int size = cells.space_of(cell).num_vertices;
      Point sum{};
      for (int i = 0; i < size; ++i) sum += points[cells.nodes.rows[cell][i]];
      centres[cell - span.first] = sum / size;
      keyed[cell].id = static_cast<Id>(cell);
    }
    set_hilbert_keys({&keyed[span.first], span.last - span.first}, centres, box);
  };
  parallel_spans(cells.size(), set_keys, grain);
  sort_by_key(keyed.row());
  return list_of<Id>(keyed.size(), [&](std::size_t i) { return keyed[i].id; });
}

/// The nodes as `uses` first has them, and then the others.
Buffer<Id> nodes_by_first_use(Row<const Id> uses, std::size_t num_nodes) {
  const Buffer<Id> first_uses = filled_with<Id>(num_nodes, max_id);
  Id* const first = first_uses.data();
  parallel_for(uses.size(), [=](std::size_t i) { lower_to(first[uses[i]], static_cast<Id>(i)); });
  const Buffer<Id> firsts =
      ids_where(uses.size(), [=](std::size_t i) { return std::cmp_equal(first[uses[i]], i); });
  const Buffer<Id> unused =
      ids_where(num_nodes, [=](std::size_t node) { return first[node] == max_id; });
  assert(firsts.size() + unused.size() == num_nodes);
  return list_of<Id>(num_nodes, [&](std::size_t i) {
    return i < firsts.size() ? uses[firsts[i]] : unused[i - firsts.size()];
  });
}

/// A face or node past the end of a file's numbers went by its id, and keeps that as its number.
std::vector<std::int64_t> reordered(Row<const std::int64_t> numbers, Row<const Id> order) {
  std::vector<std::int64_t> result(numbers.empty() ? 0 : order.size());
  parallel_for(result.size(), [&](std::size_t i) {
    result[i] = is_below(order[i], numbers.size()) ? numbers[order[i]] : order[i];
  });
  return result;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

DerivedMesh renumber(const Mesh& mesh) {
  using namespace detail;
  const MeshData& data = *data_of(mesh);
  const Chain& cells = data.faces->given().chain(data.dim);
  const std::size_t num_nodes = data.points.size();
  Derivation result(mesh, data.dim);
  const Buffer<Id> order = result.parent_faces[data.dim] =
      cells_along_curve(cells, data.points.view());
  const ChainBuffers ordered =
      chosen_faces(cells, order.row(), ids_below(num_nodes).row(), Spaces::all);
  result.faces[data.dim] = ordered.chain;
  const Row<Id> uses = ordered.rows.values();
  result.take_nodes(nodes_by_first_use(uses, num_nodes));
  const Row<const Id> new_nodes = result.child_nodes.row();
  parallel_for(uses.size(), [=](std::size_t i) { uses[i] = new_nodes[uses[i]]; });

  FileNumbers numbers{
      data.file_numbers->file, reordered(node_file_numbers(mesh), result.parent_nodes.row()), {}};
  for (int dim = 0; dim <= data.dim; ++dim) {
    if (dim < data.dim) result.parent_faces[dim] = given_or_grouped_faces(mesh, dim);
    const Row<const Id> faces = result.parent_faces[dim].row();
    const FaceSource& given = data.faces->given();
    const Chain& chain = (faces.size() > given.chain(dim).size() ? *data.faces : given).chain(dim);
    if (dim < data.dim)
      result.faces[dim] = chosen_faces(chain, faces, new_nodes, Spaces::all).chain;
    if (!group_names(mesh, dim).empty())
      result.content.groups[dim] =
          renumbered_groups(*data.groups[dim], positions_in(faces, chain.size()).row());
    numbers.faces[static_cast<std::size_t>(dim)] = reordered(face_file_numbers(mesh, dim), faces);
  }
  result.content.file_numbers = make_shared<const FileNumbers>(std::move(numbers));
  result.content.periodic_links = make_shared<const std::vector<PeriodicLink>>(
      remaining_links(periodic_links(mesh), new_nodes));

  const Mesh plain = result.assemble();
  Ancestry ancestry = result.ancestry(plain);
  if (data.faces->is_complex()) ancestry.same_complex = data_of(mesh);
  return {data.faces->is_complex() ? complexify(plain) : plain, std::move(ancestry)};
}

} // namespace faceplex
