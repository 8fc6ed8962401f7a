/// A mesh in a record, as it was made: its given faces, and whether it was then complexified. The
/// other faces are built again with the same ids, to which the groups refer.
import faceplex.std;
import faceplex;
import faceplex.mesh.mesh_data;
import faceplex.io.record;
import faceplex.io.text;

namespace faceplex::io {
namespace {

///     shape | family | order | number of nodes | for a polyhedron, each face's size and corners
std::vector<Id> numbers_of(const ReferenceSpace& space) {
  std::vector<Id> row{static_cast<Id>(shape(space)), static_cast<Id>(family(space)), order(space),
                      num_nodes(space)};
  if (shape(space) != Shape::polyhedron) return row;
  for (const LocalFace face : each_local_face(space, 2)) {
    row.push_back(num_nodes(face));
    row.insert(row.end(), nodes(face).begin(), nodes(face).end());
  }
  return row;
}

ReferenceSpace space_from(const std::vector<Id>& row, const RecordReader& in) {
  in.expect(row.size() >= 4 && row[0] >= 0 && row[0] <= static_cast<Id>(Shape::polyhedron),
            "spaces");
  const auto kind = static_cast<Shape>(row[0]);
  if (kind == Shape::polygon) return polygon_space(row[3]);
  if (kind != Shape::polyhedron) {
    if (row[1] == static_cast<Id>(Family::bubble)) return reference_space(kind, row[3]);
    return row[1] == static_cast<Id>(Family::serendipity) ? serendipity_space(kind, row[2])
                                                          : lagrange_space(kind, row[2]);
  }
  JaggedArray<Id> loops;
  for (std::size_t at = 4; at < row.size();) {
    const Id size = row[at++];
    in.expect(size >= 0 && std::cmp_less_equal(size, row.size() - at), "spaces");
    loops.push_back(Row<const Id>(row.data() + at, static_cast<std::size_t>(size)));
    at += static_cast<std::size_t>(size);
  }
  return polyhedron_space(loops);
}

void put_faces(RecordWriter& out, const std::string& name, const detail::Chain& chain) {
  std::vector<std::vector<Id>> spaces;
  spaces.reserve(chain.spaces.size());
  for (const ReferenceSpace& space : chain.spaces) spaces.push_back(numbers_of(space));
  out.put_rows(name + "_spaces", std::vector<Row<const Id>>(spaces.begin(), spaces.end()));
  out.put(name + "_reference_ids", chain.reference_ids.row());
  out.put(name + "_nodes", chain.nodes.rows.values());
}

FaceBlock take_faces(RecordReader& in, const std::string& name) {
  FaceBlock block;
  for (const std::vector<Id>& row : in.take_rows(name + "_spaces"))
    block.spaces.push_back(space_from(row, in));
  block.reference_ids = in.take_ids(name + "_reference_ids");
  std::vector<Id> nodes = in.take_ids(name + "_nodes");
  if (block.spaces.size() == 1) {
    block.nodes = JaggedArray<Id>::from_uniform(std::move(nodes), num_nodes(block.spaces[0]));
    return block;
  }
  std::vector<Id> offsets{0};
  for (const Id reference : block.reference_ids) {
    in.expect(reference >= 0 && std::cmp_less(reference, block.spaces.size()), name);
    const int size = num_nodes(block.spaces[static_cast<std::size_t>(reference)]);
    in.expect(size <= max_id - offsets.back(), name);
    offsets.push_back(offsets.back() + size);
  }
  in.expect(std::cmp_equal(offsets.back(), nodes.size()), name);
  block.nodes = JaggedArray<Id>::from_offsets(std::move(nodes), std::move(offsets));
  return block;
}

void put_groups(RecordWriter& out, const std::string& name, const detail::Groups& groups) {
  std::vector<Row<const Id>> rows;
  rows.reserve(groups.members.size());
  for (const Ids& members : groups.members) rows.push_back(members.view());
  out.put_texts(name + "_names", groups.names);
  out.put_rows(name, rows);
}

std::vector<NodeGroup> take_groups(RecordReader& in, const std::string& name) {
  std::vector<std::string> names = in.take_texts(name + "_names");
  std::vector<std::vector<Id>> rows = in.take_rows(name);
  in.expect(names.size() == rows.size(), name);
  std::vector<NodeGroup> groups;
  groups.reserve(names.size());
  for (std::size_t i = 0; i < names.size(); ++i)
    groups.push_back({std::move(names[i]), std::move(rows[i])});
  return groups;
}

} // namespace

void put_links(RecordWriter& out, const std::string& name, Row<const PeriodicLink> links) {
  std::vector<Row<const Id>> rows;
  for (const auto& [copies, originals] : links) {
    rows.emplace_back(copies);
    rows.emplace_back(originals);
  }
  out.put_rows(name, rows);
}

std::vector<PeriodicLink> take_links(RecordReader& in, const std::string& name) {
  std::vector<std::vector<Id>> rows = in.take_rows(name);
  in.expect(rows.size() % 2 == 0, name);
  std::vector<PeriodicLink> links;
  for (std::size_t i = 0; i < rows.size(); i += 2)
    links.push_back({std::move(rows[i]), std::move(rows[i + 1])});
  return links;
}

void put_mesh(RecordWriter& out, const std::string& name, const Mesh& mesh) {
  const detail::MeshData& data = *data_of(mesh);
  out.put(name + "_form",
          std::array{data.dim, data.ambient_dims, data.faces->is_complex() ? 1 : 0});
  for (int dim = 0; dim <= data.dim; ++dim) {
    const std::string prefix = message(name, '_', dim);
    put_faces(out, prefix, data.faces->given().chain(dim));
    put_groups(out, prefix + "_groups", *data.groups[dim]);
    out.put(prefix + "_file_numbers", face_file_numbers(mesh, dim));
  }
  out.put_texts(name + "_file", {&data.file_numbers->file, 1});
  out.put(name + "_file_numbers", node_file_numbers(mesh));
  put_groups(out, name + "_node_groups", *data.node_groups);
  put_links(out, name + "_links", periodic_links(mesh));
  std::vector<Id> hanging;
  for (const auto& [node, ends] : hanging_nodes(mesh))
    hanging.insert(hanging.end(), {node, ends[0], ends[1]});
  out.put(name + "_hanging_nodes", hanging);
}

Mesh take_mesh(RecordReader& in, const std::string& name, const std::vector<double>& coordinates) {
  const std::vector<Id> form = in.take_ids(name + "_form");
  const std::vector<std::string> file = in.take_texts(name + "_file");
  const std::vector<Id> hanging = in.take_ids(name + "_hanging_nodes");
  in.expect(form.size() == 3 && form[0] >= 0 && form[0] <= 3 && file.size() == 1 &&
                hanging.size() % 3 == 0 && coordinates.size() % 3 == 0,
            name);
  MeshParts parts;
  parts.periodic_links = take_links(in, name + "_links");
  parts.file_numbers.file = file[0];
  parts.file_numbers.nodes = in.take_integers(name + "_file_numbers");
  parts.node_groups = take_groups(in, name + "_node_groups");
  parts.points.num_dims = form[1];
  parts.points.coordinates.reserve(coordinates.size() / 3);
  for (std::size_t i = 0; i < coordinates.size(); i += 3)
    parts.points.coordinates.push_back({coordinates[i], coordinates[i + 1], coordinates[i + 2]});
  for (std::size_t i = 0; i < hanging.size(); i += 3)
    parts.hanging_nodes.push_back({hanging[i], {hanging[i + 1], hanging[i + 2]}});
  std::vector<Group> groups;
  for (int dim = 0; dim <= form[0]; ++dim) {
    const std::string prefix = message(name, '_', dim);
    parts.faces.push_back(take_faces(in, prefix));
    parts.file_numbers.faces[static_cast<std::size_t>(dim)] =
        in.take_integers(prefix + "_file_numbers");
    for (NodeGroup& group : take_groups(in, prefix + "_groups"))
      groups.push_back({dim, std::move(group.name), std::move(group.nodes)});
  }
  const Mesh given = create_mesh(std::move(parts));
  return with_groups(form[2] != 0 ? complexify(given) : given, std::move(groups));
}

} // namespace faceplex::io
