/// The reference spaces that the faces of one dimension of a complex can have.
module;
#include <cassert>

export module faceplex.topology.face_spaces;

import faceplex.std;
import faceplex.topology;
import faceplex.reference.space_list;
import faceplex.mesh.mesh_data;
import faceplex.topology.parents;

extern "C++" {
export namespace faceplex::detail {

struct FaceSpaces {
  /// Those of the given faces, then the others as the parents' spaces first meet them.
  SpaceList list;
  /// If `linear`: the position in `list` by the number of corners.
  std::array<Id, 5> by_corners{};
  int most_corners = 0;
  /// The number of nodes that all have, or 0 if they differ.
  int common_size = 0;
  /// Whether a record holds every node of its face.
  bool linear = true;
  /// Whether all nodes are corners, as those of polygons are.
  bool corners_only = true;

  explicit inline FaceSpaces(const Parents& parents) {
    for (const ReferenceSpace& space : parents.given.chain->spaces) add(data_of(space));
    for (const ParentSet& set : {parents.cells, parents.between})
      for (const ReferenceSpace& space : set.chain->spaces) {
        if (parents.dim == 2) fetch_ahead(&space, set.chain->spaces);
        for (const LocalFaceData& face : parents.local_faces(data_of(space))) {
          if (list.find(*face.space) < 0) add(*face.space);
          // The edges of a space are all alike.
          if (parents.dim == 1) break;
        }
      }
  }

private:
  /// Each polyhedron may have a space of its own.
  static inline void fetch_ahead(const ReferenceSpace* space,
                                 Row<const ReferenceSpace> all) noexcept {
    if (all.end() - space <= 16) return;
    __builtin_prefetch(&data_of(space[16]).local_faces[2]);
    const Row<const LocalFaceData> faces = data_of(space[8]).local_faces[2];
    for (std::size_t i = 0; i < faces.size(); i += 4) __builtin_prefetch(&faces[i]);
  }

  inline void add(const SpaceData& space) {
    assert(space.index >= 0 && "no local face is a polyhedron");
    const Id position = list.append(ReferenceSpace(space));
    common_size = position == 0 || common_size == space.num_nodes ? space.num_nodes : 0;
    most_corners = std::max(most_corners, space.num_vertices);
    corners_only = corners_only && space.num_nodes == space.num_vertices;
    linear = corners_only && most_corners <= 4;
    if (linear) by_corners[static_cast<std::size_t>(space.num_vertices)] = list.find(space);
  }
};

} // namespace faceplex::detail
}
