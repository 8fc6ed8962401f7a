/// What lies behind an `AdaptiveMesh`: a tree for each cell of the first mesh, and for each lower
/// face that was given, is in a group or lies on the boundary, unless others hang on it. The leaves
/// are the present faces.
module;
#include <cassert>

export module faceplex.operations.forest;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.reference.space_list;
import faceplex.mesh.mesh_data;
import faceplex.operations.spot;

extern "C++" {
export namespace faceplex::detail {

/// How a face is to be cut. For the cuts of `refine` it is the `way` of `uniform_pattern`, and for
/// bisection `Bisection::packed`.
using CutCode = std::uint16_t;

/// A face of any level.
struct TreeFace {
  Id parent = -1;
  /// Its children follow each other.
  Id first_child = -1;
  /// Where its nodes start in `Forest::nodes`.
  Id first_node = 0;
  CutCode code = 0;
  /// A position in `Forest::spaces`.
  std::uint8_t space = 0;
  std::uint8_t num_children = 0;
};

/// Every node of a face is a node of its children too, so all nodes here are the present mesh's.
struct Forest {
  /// The face complex that the roots are faces of, and their ids in it.
  Mesh first;
  ByDim<Buffer<Id>> first_faces;
  bool bisects = true;
  /// Whether nodes may have been moved off the faces that they were cut from.
  bool is_projected = false;
  SpaceList spaces;

  /// The roots by dimension, and then the others, each after its parent.
  ById<TreeFace> faces;
  ById<Id> nodes;
  /// They pair all nodes, and not only corners.
  std::vector<PeriodicLink> links;

  /// By the id in the present mesh, unless nothing is cut: then `first_faces` has those ids.
  ByDim<Buffer<Id>> leaves;
  /// The nodes that lie on a face of a larger leaf, ascending, and the same for the first mesh.
  Buffer<HangingSpot> hanging;
  Buffer<HangingSpot> first_hanging;
  /// The faces of the present mesh.
  std::shared_ptr<const FaceSource> present;

  [[nodiscard]] inline Id first_root(int dim) const noexcept {
    return dim == 0 ? 0 : first_root(dim - 1) + static_cast<Id>(first_faces[dim - 1].size());
  }
  [[nodiscard]] inline Id num_roots() const noexcept { return first_root(num_dims(first) + 1); }
  [[nodiscard]] inline bool has_children(Id face) const noexcept {
    return faces[face].num_children > 0;
  }
  [[nodiscard]] inline Id parent_of(Id face) const noexcept { return faces[face].parent; }
  [[nodiscard]] inline bool is_uncut() const noexcept { return faces.count() == num_roots(); }

  [[nodiscard]] inline const SpaceData& space_of(Id face) const noexcept {
    return data_of(spaces[faces[face].space]);
  }
  [[nodiscard]] inline Row<const Id> nodes_of(Id face) const noexcept {
    return {&nodes[faces[face].first_node], static_cast<std::size_t>(space_of(face).num_nodes)};
  }
  [[nodiscard]] inline Row<const Id> corners_of(Id face) const noexcept {
    return {&nodes[faces[face].first_node], static_cast<std::size_t>(space_of(face).num_vertices)};
  }

  /// Whether children and parents name each other. It is for assertions.
  [[nodiscard]] inline bool is_consistent() const noexcept {
    for (Id face = 0; face < faces.count(); ++face) {
      const Id parent = parent_of(face);
      if (face < num_roots()
              ? parent != -1
              : parent < 0 || parent >= face ||
                    !is_below(face - faces[parent].first_child, faces[parent].num_children))
        return false;
    }
    return true;
  }

  /// The position of a space in `spaces`, to which it is added if need be.
  inline std::uint8_t position_of(const ReferenceSpace& space) {
    const Id position = spaces.position_of(space);
    assert(position <= std::numeric_limits<std::uint8_t>::max());
    return static_cast<std::uint8_t>(position);
  }
};

/// The place of the edge between two nodes in a strict order, of which the highest is cut first.
using EdgeRanks = std::function<Id(Id, Id)>;

/// The faces of one dimension that get a tree, ascending.
Buffer<Id> root_faces(const Topology& T, int dim);

/// The roots of a mesh, whose spaces are checked. Without `ranks`, longer edges are higher.
Forest plant_forest(const Mesh& mesh, const EdgeRanks& ranks = {});

/// `adaptive_mesh` with such an order.
AdaptiveMesh adaptive_mesh_by(const Mesh& mesh, const EdgeRanks& ranks);

/// `adapt`, which also cuts the faces of the forest in `also_cut`: leaves below the cells.
AdaptiveMesh adapt_with(const AdaptiveMesh& mesh, const AdaptOptions& options,
                        Row<const Id> also_cut);

} // namespace faceplex::detail
}
