/// Assembling a mesh from its parts, and checking them.
#include <boost/container/small_vector.hpp>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.mesh;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;

namespace faceplex::detail {
namespace {

class GivenFaces final : public FaceSource {
public:
  explicit GivenFaces(ByDim<Chain> chains) : chains_(std::move(chains)) {}
  [[nodiscard]] const Chain& chain(int dim) const override { return chains_[dim]; }

private:
  ByDim<Chain> chains_;
};

/// The position of `space` in `spaces`, to which it is added unless it is there already.
Id find_or_add(std::vector<ReferenceSpace>& spaces, std::vector<Id>& position_by_index,
               const ReferenceSpace& space) {
  const auto next = static_cast<Id>(spaces.size());
  if (const int index = data_of(space).index; index >= 0) {
    const auto slot = static_cast<std::size_t>(index);
    if (slot >= position_by_index.size()) position_by_index.resize(slot + 1, -1);
    if (position_by_index[slot] >= 0) return position_by_index[slot];
    position_by_index[slot] = next;
  }
  spaces.push_back(space);
  return next;
}

FaceBlock concatenate(std::vector<FaceBlock> blocks) {
  if (blocks.size() == 1) return std::move(blocks[0]);
  std::size_t num_values = 0;
  for (const FaceBlock& block : blocks) num_values += block.nodes.values().size();
  checked_count(num_values, "nodes of faces");

  FaceBlock all;
  std::vector<Id> position_by_index;
  for (const FaceBlock& block : blocks) {
    std::vector<Id> positions;
    for (const ReferenceSpace& space : block.spaces)
      positions.push_back(find_or_add(all.spaces, position_by_index, space));
    for (std::size_t face = 0; face < block.nodes.size(); ++face) {
      all.nodes.push_back(block.nodes[face]);
      const Id reference = block.reference_ids.empty() ? 0 : block.reference_ids[face];
      all.reference_ids.push_back(positions[static_cast<std::size_t>(reference)]);
    }
  }
  return all;
}

Chain make_chain(FaceBlock block) {
  Chain chain{store(std::move(block.nodes)), std::move(block.spaces), {}};
  if (chain.spaces.size() > 1) {
    chain.reference_ids = Buffer<Id>(chain.size());
    std::ranges::copy(block.reference_ids, chain.reference_ids.data());
  }
  return chain;
}

/// Compares the corners with each of their rotations, a form that the compiler vectorises.
template <int Size>
bool repeats_among(const Id* corners) {
  bool repeats = false;
#pragma GCC unroll 8
  for (int shift = 1; shift <= Size / 2; ++shift)
#pragma GCC unroll 8
    for (int i = 0; i < Size; ++i) repeats |= corners[i] == corners[(i + shift) % Size];
  return repeats;
}

/// A corner that the face lists twice, or -1.
Id repeated_corner(const Id* corners, int size) {
  boost::container::small_vector<Id, 64> sorted(corners, corners + size);
  std::ranges::sort(sorted);
  const auto repeat = std::ranges::adjacent_find(sorted);
  return repeat == sorted.end() ? -1 : *repeat;
}

/// Whether any of `size` corners repeats. Comparing every pair beats sorting for a cell of ordinary
/// size.
bool repeats_among(const Id* corners, int size) {
  if (size > 64) return repeated_corner(corners, size) >= 0;
  int equal = 0;
  for (int i = 0; i < size; ++i)
    for (int j = 0; j < size; ++j) equal += corners[i] == corners[j] ? 1 : 0;
  return equal > size;
}

/// The same for many rows of `Size` corners, as one long loop for each distance between two.
template <std::uint32_t Size>
[[gnu::always_inline]] inline bool any_repeats(Row<const Id> corners) {
  std::uint32_t repeats = 0;
  for (std::uint32_t gap = 1; gap < Size; ++gap)
    for (std::uint32_t i = 0; i < corners.size() - gap; ++i)
      repeats |= static_cast<std::uint32_t>(corners.data()[i] == (corners.data() + gap)[i]) &
                 static_cast<std::uint32_t>(i % Size < Size - gap);
  return repeats != 0;
}

/// Whether rows of `Size` corners are all sound.
template <std::uint32_t Size>
bool are_sound(Row<const Id> corners, std::size_t num_nodes) {
  constexpr std::size_t stretch = std::size_t{256} * Size;
  std::uint32_t highest = 0;
  bool repeats = false;
  run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
    for (std::size_t first = 0; first < corners.size(); first += stretch) {
      const Row<const Id> own(corners.data() + first, std::min(stretch, corners.size() - first));
      std::uint32_t most = highest;
      for (const Id node : own) most = std::max(most, static_cast<std::uint32_t>(node));
      highest = most;
      repeats |= any_repeats<Size>(own);
    }
  });
  return !repeats && highest < num_nodes;
}

/// Whether the faces in `span` are all sound, found as quickly as can be.
bool are_sound(const Chain& chain, Span span, std::size_t num_nodes) {
  const Table rows = chain.nodes.rows;
  const Row<const Id> all(
      rows[span.first].data(),
      static_cast<std::size_t>(rows[span.last - 1].end() - rows[span.first].begin()));
  if (const SpaceData& space = chain.space_of(0); chain.spaces.size() == 1 && rows.is_uniform() &&
                                                  space.num_nodes == space.num_vertices &&
                                                  std::cmp_equal(rows[0].size(), space.num_nodes)) {
    if (space.num_nodes == 4) return are_sound<4>(all, num_nodes);
    if (space.num_nodes == 8) return are_sound<8>(all, num_nodes);
  }
  std::uint32_t highest = 0;
  for (const Id node : all) highest = std::max(highest, static_cast<std::uint32_t>(node));

  bool faulty = highest >= num_nodes;
  for (std::size_t face = span.first; face < span.last; ++face) {
    if (chain.has_many_spaces() && face + 8 < span.last)
      prefetch_to_read(&chain.space_of(face + 8));
    const SpaceData& space = chain.space_of(face);
    if (std::cmp_not_equal(rows[face].size(), space.num_nodes)) return false;
    const Id* const corners = rows[face].data();
    switch (space.num_vertices) {
    case 2: faulty |= repeats_among<2>(corners); break;
    case 3: faulty |= repeats_among<3>(corners); break;
    case 4: faulty |= repeats_among<4>(corners); break;
    case 5: faulty |= repeats_among<5>(corners); break;
    case 6: faulty |= repeats_among<6>(corners); break;
    case 8: faulty |= repeats_among<8>(corners); break;
    default: faulty |= repeats_among(corners, space.num_vertices);
    }
  }
  return !faulty;
}

void check_face(const Chain& chain, int dim, std::size_t face, std::size_t num_nodes,
                const Names& names) {
  const auto fault = [&](const auto&... parts) {
    return MeshError(message(names.file(), names.face(dim, face), parts...));
  };
  const Row<const Id> nodes = chain.nodes.rows[face];
  const SpaceData& space = chain.space_of(face);
  if (std::cmp_not_equal(nodes.size(), space.num_nodes))
    throw fault(" has ", nodes.size(), " nodes, expected ", space.num_nodes, " for a ",
                name(ReferenceSpace(space)));
  for (const Id node : nodes)
    if (!is_below(node, num_nodes))
      throw fault(" names node ", node, ", and the mesh has ", num_nodes, " nodes, from 0 up");
  if (const Id corner = repeated_corner(nodes.data(), space.num_vertices); corner >= 0)
    throw fault(" repeats the corner node ", names.node(corner), ": its nodes are ",
                names.nodes(nodes));
}

void check_faces(const Chain& chain, int dim, std::size_t num_nodes, const Names& names) {
  parallel_spans(chain.size(), [&](Span span) {
    if (are_sound(chain, span, num_nodes)) return;
    for (std::size_t face = span.first; face < span.last; ++face)
      check_face(chain, dim, face, num_nodes, names);
  });
}

/// Checks the coordinates, and returns the dimension of the space around the mesh.
int check_points(const Points& points, int mesh_dim, const Names& names) {
  const Id size = checked_count(points.coordinates.size(), "nodes");
  std::atomic<unsigned> axes_used = 0;
  parallel_spans(points.coordinates.size(), [&](Span span) {
    // A sum of sizes is 0 only if each is, and finite only if each is.
    Point sizes{};
    for (std::size_t node = span.first; node < span.last; ++node)
      for (std::size_t axis = 0; axis < 3; ++axis)
        sizes[axis] += std::abs(points.coordinates[node][axis]);
    axes_used |= (sizes[0] > 0 ? 1U : 0U) | (sizes[1] > 0 ? 2U : 0U) | (sizes[2] > 0 ? 4U : 0U);
    if (is_finite(sizes)) return;
    for (std::size_t node = span.first; node < span.last; ++node)
      if (!is_finite(points.coordinates[node]))
        throw MeshError(
            message(names.file(), "node ", names.node(static_cast<Id>(node)),
                    " has a coordinate that is not finite: ", points.coordinates[node]));
  });
  const auto used = static_cast<int>(std::bit_width(axes_used.load()));
  if (points.num_dims == 0) return std::max({used, mesh_dim, size > 0 ? 1 : 0});
  if (points.num_dims < used || points.num_dims > 3)
    throw MeshError(message("the points are said to have ", points.num_dims,
                            " coordinates, expected ", std::max(used, 1), " to 3"));
  if (points.num_dims < mesh_dim)
    throw MeshError(message("the points have ", points.num_dims,
                            " coordinates, too few for cells of dimension ", mesh_dim));
  return points.num_dims;
}

void check_file_numbers(const FileNumbers& numbers, std::size_t num_nodes,
                        const ByDim<Chain>& chains) {
  if (numbers.nodes.size() > num_nodes)
    throw MeshError(
        message("there are ", numbers.nodes.size(), " file numbers for ", num_nodes, " nodes"));
  for (int dim = 0; dim <= 3; ++dim)
    if (const auto size = numbers.faces[static_cast<std::size_t>(dim)].size();
        size > chains[dim].size())
      throw MeshError(message("there are ", size, " file numbers for ", chains[dim].size(),
                              " faces of dimension ", dim));
}

void check_hanging_nodes(const std::vector<HangingNode>& hanging, std::size_t num_nodes) {
  for (const auto& [node, ends] : hanging) {
    const std::array all{node, ends[0], ends[1]};
    if (repeats_among<3>(all.data()) ||
        !std::ranges::all_of(all, [&](Id each) { return is_below(each, num_nodes); }))
      throw MeshError(message("node ", node, " is said to hang between ", ends,
                              ", expected three different nodes below ", num_nodes));
  }
}

} // namespace

std::shared_ptr<const FaceSource> given_faces(ByDim<Chain> chains) {
  return make_shared<const GivenFaces>(std::move(chains));
}

void throw_bad_point(std::size_t node, std::size_t length, int expected) {
  throw MeshError(message("node ", node, " has ", length, " coordinates, expected ",
                          expected == 0 ? "1 to 3" : message(expected, " like node 0")));
}

} // namespace faceplex::detail

namespace faceplex {

Mesh create_mesh(MeshParts parts) {
  using namespace detail;
  MeshContent mesh;
  ByDim<std::vector<FaceBlock>> blocks;
  for (FaceBlock& block : parts.faces) {
    check_block(block);
    if (block.spaces.empty()) continue;
    const int dim = num_dims(block.spaces[0]);
    mesh.dim = std::max(mesh.dim, dim);
    blocks[dim].push_back(std::move(block));
  }

  mesh.file_numbers = make_shared<const FileNumbers>(std::move(parts.file_numbers));
  const Names names(mesh);
  mesh.ambient_dims = check_points(parts.points, mesh.dim, names);
  mesh.points = owning_row(std::move(parts.points.coordinates));

  ByDim<Chain> chains;
  for (int dim = 0; dim <= mesh.dim; ++dim) {
    chains[dim] = make_chain(concatenate(std::move(blocks[dim])));
    check_faces(chains[dim], dim, mesh.points.size(), names);
  }
  check_file_numbers(*mesh.file_numbers, mesh.points.size(), chains);
  mesh.faces = given_faces(std::move(chains));

  check_links(parts.periodic_links, mesh.points.size());
  mesh.periodic_links =
      make_shared<const std::vector<PeriodicLink>>(std::move(parts.periodic_links));
  set_groups(mesh, std::move(parts.groups));
  set_node_groups(mesh, std::move(parts.node_groups));
  check_hanging_nodes(parts.hanging_nodes, mesh.points.size());
  mesh.hanging_nodes = owning_row(std::move(parts.hanging_nodes));
  return make_mesh(std::move(mesh));
}

Mesh create_mesh(Points points, std::vector<FaceBlock> faces, std::vector<Group> groups) {
  return create_mesh(
      {.points = std::move(points), .faces = std::move(faces), .groups = std::move(groups)});
}

Mesh with_node_coordinates(const Mesh& mesh, Points points) {
  using namespace detail;
  MeshContent content = *data_of(mesh);
  if (points.coordinates.size() != content.points.size())
    throw MeshError(message("there are ", points.coordinates.size(), " points for ",
                            content.points.size(), " nodes"));
  const int least = points.num_dims == 0 ? content.ambient_dims : content.dim;
  content.ambient_dims = check_points(points, least, Names(content));
  content.points = owning_row(std::move(points.coordinates));
  return make_mesh(std::move(content));
}

Mesh create_chain(Points points, JaggedArray<Id> face_nodes, const ReferenceSpace& space) {
  return create_chain(std::move(points), std::move(face_nodes), {space}, {});
}

Mesh create_chain(Points points, JaggedArray<Id> face_nodes, List<ReferenceSpace> spaces,
                  List<Id> reference_ids) {
  std::vector<FaceBlock> faces;
  faces.emplace_back(std::move(face_nodes), std::move(spaces), std::move(reference_ids));
  return create_mesh(std::move(points), std::move(faces));
}

} // namespace faceplex
