/// The meshes that the tests distribute, and a way to compare two without their ids.
module;
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include <mpi.h>

export module mpi_fixtures;

import faceplex;
import faceplex.io;
import faceplex.mpi;
import test_support;
import against_serial;

namespace fp = faceplex;
using fp::Ghosts;

export namespace test {

inline constexpr std::array all_ghosts{Ghosts::none, Ghosts::through_facets,
                                       Ghosts::through_vertices};

fp::Mesh with_odd_groups(fp::Mesh mesh) {
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim)
    if (fp::num_faces(mesh, dim) > 1)
      mesh = fp::with_group(mesh, dim, "odd", [](fp::Face face) { return id(face) % 2 == 1; });
  return mesh;
}

/// Cells in random symmetries, periodic along each axis, without lower faces.
fp::Mesh periodic_cells(fp::Shape shape, int size, int order) {
  const fp::Mesh cells = shuffled(mesh_of(grid_cells(shape, size), order), 3);
  fp::MeshParts parts = fp::mesh_parts(cells);
  parts.periodic_links = fp::List<fp::PeriodicLink>(fp::periodic_links(torus(cells, size)));
  return fp::create_mesh(parts);
}

std::vector<NamedMesh> meshes() {
  fp::MeshParts spare = fp::mesh_parts(mesh_of(mixed_plane_cells(4), 3));
  spare.points.coordinates.push_back({9, 9, 0});
  return {{"mixed",
           with_odd_groups(shuffled(with_some_lower_faces(mesh_of(mixed_solid_cells(2)), 5), 1))},
          {"quadratic", shuffled(mesh_of(mixed_solid_cells(1), 2), 2)},
          {"cubic plane, unused node", shuffled(fp::create_mesh(spare), 3)},
          {"loose faces", with_odd_groups(shuffled(solid_with_attachments(2), 4))},
          {"polyhedra", shuffled(polyhedron_strip(5), 5)},
          {"two segments", mesh_of(grid_cells(fp::Shape::segment, 2))},
          {"periodic tetrahedra", periodic_cells(fp::Shape::tetrahedron, 2, 2)},
          {"periodic hexahedron", periodic_cells(fp::Shape::hexahedron, 1, 1)},
          {"periodic quadrilaterals", periodic_cells(fp::Shape::quadrilateral, 5, 1)},
          {"chain of periodic facets", chain_of_boxes()},
          {"rotationally periodic", fp::read_mesh(SOURCE_DIR "/tests/io/data/sector.msh")}};
}

/// A number below 2^20 that depends on a point, and not on its rounding.
fp::GlobalId stamp(const fp::Point& x) {
  std::uint64_t hash = 0;
  for (const double part : x)
    hash = (hash + static_cast<std::uint64_t>(std::llround((part * 1e4) + 0.123456))) *
           0x9E3779B97F4A7C15U;
  return static_cast<fp::GlobalId>(hash >> 44U);
}

fp::GlobalId stamp(const fp::Face& face) {
  fp::GlobalId sum = 0;
  for (const fp::Point& x : fp::node_coordinates(face)) sum += stamp(x);
  return 1 + (sum * sum % 1'000'003);
}

/// The mesh with a node group, dealt out so that every third time two ranks have it all.
std::pair<fp::Mesh, fp::DistributedMesh> whole_and_part(const fp::Mesh& given, unsigned seed) {
  std::vector<fp::Id> members;
  for (fp::Id node = 0; node < fp::num_nodes(given); ++node)
    if (fp::node_coordinates(given)[node][0] < 1.01) members.push_back(node);
  fp::MeshSlice slice = dealt(given, seed, seed % 3 == 0 ? std::min(num_ranks(), 2) : num_ranks());
  for (const fp::Id node : members)
    if (node % num_ranks() == own_rank()) slice.node_groups.push_back({"left", {sparse * node}});
  return {fp::complexify(fp::with_node_groups(given, {{"left", members}})),
          fp::create_mesh(slice, MPI_COMM_WORLD, {.ghosts = all_ghosts[seed / 2 % 3]})};
}

using Census = std::map<std::string, fp::GlobalId>;

/// Sums of stamps: of the nodes, the faces, and each group; and the number of periodic copies.
/// `counts` says which nodes (dimension -1) and faces do, and `is_copy` which faces have another
/// periodic owner.
Census census(const fp::Mesh& mesh, const std::function<bool(int, fp::Id)>& counts,
              const std::function<bool(int, fp::Id)>& is_copy) {
  Census sums{{"nodes", 0}};
  const auto of_node = [&](fp::Id node) {
    return counts(-1, node) ? stamp(fp::node_coordinates(mesh)[node]) : 0;
  };
  for (fp::Id node = 0; node < fp::num_nodes(mesh); ++node) sums["nodes"] += of_node(node);
  for (const std::string& name : fp::node_group_names(mesh)) {
    fp::GlobalId& sum = sums["node group " + name];
    for (const fp::Id node : fp::group_nodes(mesh, name)) sum += of_node(node);
  }
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    const auto add = [&](const std::string& name, const fp::Selection& faces) {
      fp::GlobalId& sum = sums[std::to_string(dim) + name];
      for (const fp::Face face : fp::each_face(mesh, dim, faces))
        sum += counts(dim, id(face)) ? stamp(face) : 0;
    };
    add(" faces", [](fp::Face) { return true; });
    // Which of several faces that are no copies is their owner depends on ids.
    sums[std::to_string(dim) + " copies"] = std::ssize(fp::select_faces(
        mesh, dim, [&](fp::Face face) { return counts(dim, id(face)) && is_copy(dim, id(face)); }));
    for (const std::string& name : fp::group_names(mesh, dim)) add(" group " + name, name);
  }
  return sums;
}

Census census(const fp::Mesh& mesh) {
  const fp::Topology T = fp::topology(fp::complexify(mesh));
  return census(
      T, [](int, fp::Id) { return true; },
      [&](int dim, fp::Id face) { return fp::periodic_faces(T, dim)[face] != face; });
}

Census census(const fp::DistributedMesh& mesh) {
  Census sums = census(
      mesh,
      [&](int dim, fp::Id id) {
        return fp::owners(dim < 0 ? fp::node_numbering(mesh) : fp::face_numbering(mesh, dim))[id] ==
               own_rank();
      },
      [&](int dim, fp::Id face) {
        return fp::global_periodic_faces(mesh, dim)[face] !=
               fp::global_ids(fp::face_numbering(mesh, dim))[face];
      });
  for (auto& [name, sum] : sums) sum = over_ranks({sum}, MPI_SUM)[0];
  return sums;
}

/// What is wrong in this rank's complex, and the names of the sums that differ.
std::string differences(const fp::DistributedMesh& part, const fp::Mesh& whole) {
  Census found = census(part);
  std::string names = first_violation(part);
  for (const auto& [name, sum] : census(whole))
    if (const auto entry = found.extract(name); entry.empty() || entry.mapped() != sum)
      names += name + "; ";
  for (const auto& entry : found) names += entry.first + "; ";
  return names;
}

} // namespace test
