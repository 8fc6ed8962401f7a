/// Assembling a mesh from its parts, and checking them.
#include <cassert>

import faceplex.std;
import faceplex.mesh;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.reference.space_list;
import faceplex.mesh.mesh_data;
import faceplex.mesh.repeats;

namespace faceplex::detail {
namespace {

class GivenFaces final : public FaceSource {
public:
  explicit GivenFaces(ByDim<Chain> chains) : chains_(std::move(chains)) {}
  [[nodiscard]] const Chain& chain(int dim) const override { return chains_[dim]; }

private:
  ByDim<Chain> chains_;
};

FaceBlock concatenate(std::vector<FaceBlock> blocks) {
  if (blocks.size() == 1) return std::move(blocks[0]);
  std::size_t num_values = 0;
  for (const FaceBlock& block : blocks) num_values += block.nodes.values().size();
  checked_count(num_values, "nodes of faces");

  FaceBlock all;
  SpaceList spaces;
  for (const FaceBlock& block : blocks) {
    std::vector<Id> positions;
    for (const ReferenceSpace& space : block.spaces) positions.push_back(spaces.position_of(space));
    for (std::size_t face = 0; face < block.nodes.size(); ++face) {
      all.nodes.push_back(block.nodes[face]);
      const Id reference = block.reference_ids.empty() ? 0 : block.reference_ids[face];
      all.reference_ids.push_back(positions[static_cast<std::size_t>(reference)]);
    }
  }
  all.spaces = spaces.take();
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

/// Whether the faces in `span` are all sound, found as quickly as can be.
bool are_sound(const Chain& chain, Span span, std::size_t num_nodes) {
  const Table rows = chain.nodes.rows;
  const Row<const Id> all = values_in(rows, span);
  if (const SpaceData& space = chain.space_of(0); chain.spaces.size() == 1 && rows.is_uniform())
    return std::cmp_equal(rows[0].size(), space.num_nodes) &&
           are_sound_rows(all, rows[0].size(), static_cast<std::size_t>(space.num_vertices),
                          num_nodes);

  std::uint32_t highest = 0;
  for (const Id node : all) highest = std::max(highest, static_cast<std::uint32_t>(node));

  bool faulty = highest >= num_nodes;
  for (std::size_t face = span.first; face < span.last; ++face) {
    if (chain.has_many_spaces() && face + 8 < span.last)
      prefetch_to_read(&chain.space_of(face + 8));
    const SpaceData& space = chain.space_of(face);
    if (std::cmp_not_equal(rows[face].size(), space.num_nodes)) return false;
    faulty |= has_repeats({rows[face].data(), static_cast<std::size_t>(space.num_vertices)});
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
  if (const Id corner = repeated_node({nodes.data(), static_cast<std::size_t>(space.num_vertices)});
      corner >= 0)
    throw fault(" repeats the corner node ", names.node(corner), ": its nodes are ",
                names.nodes(nodes));
}

void check_faces(const Chain& chain, int dim, std::size_t num_nodes, const Names& names) {
  parallel_spans(chain.size(), [&](Span span) {
    if (are_sound(chain, span, num_nodes)) return;
    for (std::size_t face = span.first; face < span.last; ++face)
      check_face(chain, dim, face, num_nodes, names);
    assert(false && "the quick check and the one that names the fault agree");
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
    if (has_repeats(all) ||
        !std::ranges::all_of(all, [&](Id each) { return is_below(each, num_nodes); }))
      throw MeshError(message("node ", node, " is said to hang between ", ends,
                              ", expected three different nodes below ", num_nodes));
  }
}

} // namespace

std::shared_ptr<const FaceSource> given_faces(ByDim<Chain> chains) {
  assert(std::ranges::all_of(chains, &Chain::is_consistent));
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
