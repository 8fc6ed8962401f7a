#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.base.parallel_lists;
import faceplex.reference.space_list;
import faceplex.mesh.repeats;
import faceplex.topology.corners;
import faceplex.io.mesh_builder;
import faceplex.io.text;
import faceplex.io.loose_face;
import faceplex.io.lattice;
import faceplex.io.notes;
import faceplex.io.reading;
import faceplex.base.id_lists;

namespace faceplex::io {
namespace {

Id reference_id(const FaceBlock& block, Id face) {
  return block.reference_ids.empty() ? 0 : block.reference_ids[static_cast<std::size_t>(face)];
}

/// Whether two faces have the same nodes, up to a symmetry of their space.
bool is_same_face(const FaceBlock& block, Id a, Id b) {
  const Id reference = reference_id(block, a);
  if (reference != reference_id(block, b)) return false;
  const auto node_of_b = [&](Id local) { return block.nodes[b][local]; };
  for (const auto symmetry : node_permutations(block.spaces[static_cast<std::size_t>(reference)]))
    if (std::ranges::equal(block.nodes[a], symmetry, {}, {}, node_of_b)) return true;
  return false;
}

/// For each face, the earlier one that it repeats, or itself; empty if none repeats.
///
/// The faces are sorted by a hash of their nodes, which needs far less memory than a `CornerMap`
/// of all cells. Within a run of one hash, each is compared with the first that has its nodes.
std::vector<Id> find_originals(const FaceBlock& block, const IsListedAgain& is_listed_again) {
  std::vector<std::pair<std::uint64_t, Id>> hashed;
  hashed.reserve(block.nodes.size());
  for (const auto nodes : block.nodes)
    hashed.emplace_back(detail::CornerMap::hash(nodes), static_cast<Id>(hashed.size()));
  std::ranges::sort(hashed);

  std::vector<Id> originals;
  for (std::size_t first = 0, i = 1; i < hashed.size(); ++i) {
    if (hashed[i].first != hashed[first].first) first = i;
    if (first == i) continue;
    const Id later = hashed[i].second;
    std::size_t same = first;
    while (!std::ranges::is_permutation(block.nodes[hashed[same].second], block.nodes[later]))
      ++same;
    const Id earlier = hashed[same].second;
    assert(earlier <= later);
    if (earlier == later || !is_same_face(block, earlier, later)) continue;
    if (is_listed_again && !is_listed_again(earlier, later)) continue;
    if (originals.empty()) originals = List<Id>(detail::ids_below(hashed.size()));
    originals[static_cast<std::size_t>(later)] = earlier;
  }
  return originals;
}

/// Gives the faces that repeat a corner the original -1.
void mark_collapsed(const FaceBlock& block, Row<const std::int64_t> numbers,
                    std::vector<Id>& originals, Notes& notes) {
  for (Id face = 0; std::cmp_less(face, block.nodes.size()); ++face) {
    const ReferenceSpace& space = block.spaces[static_cast<std::size_t>(reference_id(block, face))];
    const Row<const Id> nodes = block.nodes[face];
    if (!detail::has_repeats({nodes.data(), static_cast<std::size_t>(num_vertices(space))}))
      continue;
    if (originals.empty()) originals = List<Id>(detail::ids_below(block.nodes.size()));
    originals[static_cast<std::size_t>(face)] = -1;
    notes.add_for_file("elements that repeat a corner",
                       numbers[face] == no_number ? "a face" : message("element ", numbers[face]),
                       ", a ", name(space), ", repeats a corner, and is left out");
    for (const Id node : nodes) notes.leave_out(node);
  }
}

/// Keeps the faces that are their own originals, and turns `originals` into each face's new id.
void remove_repeats(FaceBlock& block, std::vector<std::int64_t>& numbers,
                    std::vector<Id>& originals) {
  assert(originals.size() == block.nodes.size() && numbers.size() == originals.size());
  FaceBlock kept({}, block.spaces, {});
  for (std::size_t face = 0; face < originals.size(); ++face) {
    if (originals[face] < 0) continue;
    const auto original = static_cast<std::size_t>(originals[face]);
    assert(original <= face && "an original has its new id already");
    originals[face] = original == face ? static_cast<Id>(kept.nodes.size()) : originals[original];
    if (original != face) continue;
    numbers[kept.nodes.size()] = numbers[face];
    kept.nodes.push_back(block.nodes[face]);
    kept.reference_ids.push_back(reference_id(block, static_cast<Id>(face)));
  }
  numbers.resize(kept.nodes.size());
  block = std::move(kept);
}

/// Of faces that become one, the first to have a value gives it.
void follow_faces(FaceArray& array, const std::vector<Id>& ids, std::size_t num_faces) {
  const auto width = static_cast<std::size_t>(array.num_components);
  assert(array.values.size() <= width * ids.size());
  const List<double> old = std::exchange(array.values, {});
  array.values.resize(width * num_faces, std::numeric_limits<double>::quiet_NaN());
  for (std::size_t i = 0; i < old.size(); ++i) {
    if (ids[i / width] < 0) continue;
    double& value = array.values[(width * static_cast<std::size_t>(ids[i / width])) + (i % width)];
    if (std::isnan(value)) value = old[i];
  }
}

} // namespace

/// Polyhedra are too many to search, but one is often like the one before.
Id FaceList::reference_of(const ReferenceSpace& space) {
  const Id last = static_cast<Id>(spaces_.size()) - 1;
  return last >= 0 && spaces_[last] == space ? last : spaces_.position_of(space);
}

void FaceList::reserve(std::size_t num_faces, std::size_t num_nodes) {
  detail::reserve_huge(numbers_, num_faces);
  detail::reserve_huge(nodes_, num_nodes);
}

NewFaces FaceList::add(const ReferenceSpace& space, std::size_t count, std::vector<Id> nodes) {
  const std::size_t first = numbers_.size();
  const std::size_t start = nodes_.size();
  const std::size_t end = start + (count * static_cast<std::size_t>(num_nodes(space)));
  assert(nodes.empty() || nodes.size() == end - start);
  if (std::cmp_greater(end, max_id))
    throw ArgumentError(message("the elements list ", end, " nodes, past the limit of ", max_id));
  if (count > 0) {
    const Id reference = reference_of(space);
    if (runs_.empty() || runs_.back().reference != reference) runs_.push_back({reference, 0});
    runs_.back().count += count;
  }
  if (start == 0 && !nodes.empty()) nodes_ = std::exchange(nodes, {});
  detail::reserve_huge(nodes_, end);
  nodes_.insert(nodes_.end(), nodes.begin(), nodes.end());
  detail::reserve_huge(numbers_, first + count);
  nodes_.resize(end);
  numbers_.resize(first + count);
  return {static_cast<Id>(first), nodes_.data() + start, numbers_.data() + first};
}

FaceBlock FaceList::take(std::vector<std::int64_t>& numbers) {
  numbers = std::move(numbers_);
  if (spaces_.size() == 1)
    return {JaggedArray<Id>::from_uniform(std::move(nodes_), num_nodes(spaces_[0])), spaces_[0]};
  std::vector<Id> offsets{0};
  std::vector<Id> references;
  for (const auto [reference, count] : runs_) {
    const int size = num_nodes(spaces_[reference]);
    for (std::size_t i = 0; i < count; ++i) offsets.push_back(offsets.back() + size);
    references.insert(references.end(), count, reference);
  }
  assert(references.size() == numbers.size() && std::cmp_equal(offsets.back(), nodes_.size()));
  return {JaggedArray<Id>::from_offsets(std::move(nodes_), std::move(offsets)), spaces_.take(),
          std::move(references)};
}

Id MeshBuilder::add_face(const ReferenceSpace& space, Row<const Id> nodes, std::int64_t number) {
  assert(std::cmp_equal(nodes.size(), num_nodes(space)));
  const NewFaces face = add_faces(space);
  std::ranges::copy(nodes, face.nodes);
  *face.numbers = number;
  return face.first;
}

Id MeshBuilder::add_plain_faces(const ElementType& type, std::vector<Id>& listed,
                                std::int64_t first_number) {
  const std::size_t size = type.to_space.size();
  const auto corners = static_cast<std::size_t>(num_vertices(type.space));
  assert(std::cmp_equal(size, num_nodes(type.space)) && listed.size() % size == 0);
  if (listed.empty() || !detail::are_sound_rows(listed, size, corners, points.size())) return -1;

  std::vector<Id> ordered;
  const bool is_in_order = std::ranges::is_sorted(type.to_space);
  for (std::size_t first = 0; first < listed.size() && !is_in_order; first += size) {
    to_space_order(type, {&listed[first], size}, ordered);
    std::ranges::copy(ordered, &listed[first]);
  }
  const std::size_t count = listed.size() / size;
  const NewFaces added =
      faces_of(num_dims(type.space)).add(type.space, count, std::exchange(listed, {}));
  std::iota(added.numbers, added.numbers + count, first_number);
  return added.first;
}

MeshBuilder::Placed MeshBuilder::add_element(const ElementType& type, Row<const Id> listed,
                                             std::int64_t number) {
  LooseFace face{type.space, {}};
  to_space_order(type, listed, face.nodes);
  if (auto real = collapsed(face.space, face.nodes)) face = std::move(*real);
  return {num_dims(face.space), add_face(face.space, face.nodes, number)};
}

MeshBuilder::Placed MeshBuilder::add_polygon(Row<const Id> loop, std::int64_t number) {
  if (loop.size() < 3 || loop.size() > max_polygon_vertices)
    throw ArgumentError(message("element ", number, " is a polygon of ", loop.size(),
                                " nodes, expected 3 to ", max_polygon_vertices));
  const ReferenceSpace space = polygon_space(static_cast<int>(loop.size()));
  const auto real = collapsed(space, loop);
  return {2, real ? add_face(real->space, real->nodes, number) : add_face(space, loop, number)};
}

MeshBuilder::Placed MeshBuilder::add_polyhedron(const JaggedArray<Id>& loops, std::int64_t number,
                                                Reading& reading) {
  // A polyhedron brings a reference space of its own.
  reading.allowance.spend(loops.values().size(), 16, "its polyhedra");
  try {
    const LooseFace cell = positive_polyhedron(loops, points);
    return {3, add_face(cell.space, cell.nodes, number)};
  } catch (const ArgumentError& error) {
    throw ArgumentError(message("element ", number, " is malformed: ", error.what()));
  }
}

void MeshBuilder::count_from_zero(std::vector<Id>& listed, std::string_view holder,
                                  const Reading& reading) const {
  std::uint32_t highest = 0;
  for (Id& node : listed) {
    const std::uint32_t lowered = static_cast<std::uint32_t>(node) - 1;
    highest = std::max(highest, lowered);
    node = static_cast<Id>(lowered);
  }
  if (!listed.empty() && highest >= points.size())
    reading.fail(holder, " names node ", static_cast<Id>(highest + 1), ", and there are ",
                 points.size(), " nodes, from 1 up");
}

int MeshBuilder::dimension() const noexcept {
  std::size_t dim = 3;
  while (dim > 0 && faces[dim].size() == 0) --dim;
  return std::max(static_cast<int>(dim), least_dimension);
}

Mesh MeshBuilder::finish(Reading& reading, const IsListedAgain& is_listed_again) {
  Notes& notes = reading.notes;
  const int top = dimension();
  for (const Group& group : groups)
    if (group.dimension > top)
      notes.add_for_file("groups", "the group ", quote(group.name), " has dimension ",
                         group.dimension, ", above that of any element, and is left out");
  std::erase_if(groups, [&](const Group& group) { return group.dimension > top; });
  MeshParts parts{.points = std::move(points),
                  .groups = std::move(groups),
                  .periodic_links = std::move(periodic_links),
                  .file_numbers = {reading.file.name(), std::move(node_numbers), {}},
                  .node_groups = std::move(node_groups)};
  for (int dim = 0; dim <= top; ++dim) {
    auto& numbers = parts.file_numbers.faces[static_cast<std::size_t>(dim)];
    FaceBlock& block = parts.faces.emplace_back(faces_of(dim).take(numbers));
    // Without a space, an empty block would not count towards the mesh's dimension.
    if (dim == least_dimension && dim > 0 && block.spaces.empty())
      block.spaces.push_back(lagrange_space(dim == 1   ? Shape::segment
                                            : dim == 2 ? Shape::triangle
                                                       : Shape::tetrahedron,
                                            1));
    if (dim == top && !is_listed_again) continue;
    std::vector<Id> ids = find_originals(block, dim == top ? is_listed_again : IsListedAgain{});
    if (dim < top) mark_collapsed(block, numbers, ids, notes);
    if (ids.empty()) continue;
    remove_repeats(block, numbers, ids);
    for (FaceArray& array : reading.face_arrays) {
      if (array.dimension != dim) continue;
      reading.allowance.spend(block.nodes.size(), array.num_components, "its arrays");
      follow_faces(array, ids, block.nodes.size());
    }
    for (Group& group : parts.groups) {
      if (group.dimension != dim) continue;
      for (Id& face : group.faces) face = ids[static_cast<std::size_t>(face)];
      std::erase(group.faces, -1);
    }
  }
  for (auto& numbers : parts.file_numbers.faces)
    while (!numbers.empty() && numbers.back() == no_number) numbers.pop_back();
  return create_mesh(std::move(parts));
}

} // namespace faceplex::io
