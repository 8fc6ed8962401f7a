/// The cells around each face fall into *sides*, each of which gets its own copy of the face and of
/// the nodes inside it. Around a vertex, a side is what the uncut facets hold together. Around a
/// higher face, it is the cells that have the same copies of its corners, since a complex knows a
/// face by those. So the vertices come first, and a face is settled before any that it bounds.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.disjoint_sets;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.hanging;
import faceplex.topology.sides;
import faceplex.operations.derivation;

namespace faceplex::detail {
namespace {

/// The groups, with each copy in those of its original. `parents` starts with the originals.
std::shared_ptr<const Groups> groups_with_copies(const Groups& groups, Row<const Id> parents,
                                                 std::size_t num_originals) {
  const auto result = make_shared<Groups>(Groups{groups.names, {}});
  for (const Ids& old : groups.members) {
    std::vector<Id> members(old.begin(), old.end());
    for (std::size_t copy = num_originals; copy < parents.size(); ++copy)
      if (std::ranges::binary_search(old, parents[copy])) members.push_back(static_cast<Id>(copy));
    result->members.push_back(owning_row(std::move(members)));
  }
  return result;
}

class Splitter {
public:
  Splitter(const Topology& T, const Ids& facets)
      : T_(T), top_(num_dims(T)), is_cut_(num_faces(T, top_ - 1), 0), is_split_(num_nodes(T), 0),
        beside_(faces_beside(T, top_ - 1, top_, Periodicity::ignored)) {
    const Table glued = faces_beside(T, top_ - 1, top_, Periodicity::glued);
    for (const Id facet : with_pieces_for_hosts(T, top_ - 1, facets)) {
      if (glued[facet].size() > beside_[facet].size()) refuse(top_ - 1, facet, "it is periodic");
      if (beside_[facet].size() < 2) continue;
      check_does_not_hang(top_ - 1, facet);
      is_cut_[facet] = 1;
    }
  }

  DerivedMesh run() {
    split_vertices();
    for (int dim = 1; dim < top_; ++dim)
      for (const Id face : touched_faces(dim)) add_copies(dim, face, sides_by_corners(dim, face));
    check_links();

    const MeshData& old = *data_of(T_);
    MeshContent content = old;
    Ancestry ancestry;
    const Buffer<Id> old_nodes = ids_below(old.points.size());
    const Buffer<Id> parent_nodes = with_copies(old.points.size(), copied_nodes_);
    ByDim<Chain> chains;
    for (int dim = 0; dim <= top_; ++dim) {
      const std::size_t size = face_nodes(T_, dim).size();
      const Buffer<Id> parents = with_copies(size, copied_faces_[dim]);
      chains[dim] = faces_of(dim, parents.row(), old_nodes.row());
      content.groups[dim] = groups_with_copies(*old.groups[dim], parents.row(), size);
      ancestry.parent_faces[static_cast<std::size_t>(dim)] = owning_row(parents);
    }
    content.points = owning_row(gathered<Point>(node_coordinates(T_), parent_nodes.row()));
    content.node_groups =
        groups_with_copies(*old.node_groups, parent_nodes.row(), old_nodes.size());
    content.hanging_nodes = owning_row(hanging_nodes_on(chains[1]));
    content.faces = given_faces(chains);
    ancestry.parent_nodes = owning_row(parent_nodes);
    ancestry.child_nodes = owning_row(old_nodes);
    ancestry.num_parent_cells.fill(num_faces(T_, top_));
    return {complexify(make_mesh(std::move(content))), std::move(ancestry)};
  }

private:
  /// The cells around a face, each with its side. Sides count from 0, as they are first met.
  using CellSides = std::vector<std::pair<Id, Id>>;

  [[noreturn]] void refuse(int dim, Id face, const char* reason) const {
    const Names names(*data_of(T_));
    throw MeshError(message(names.file(), "split_along cannot open the face ",
                            names.nodes(corner_nodes(each_face(T_, dim)[face])), ": ", reason));
  }

  void check_does_not_hang(int dim, Id face) const {
    if (hanging_faces(T_, dim).role_of(face) != HangingFaces::plain)
      refuse(dim, face, "it hangs, or others hang on it; split the mesh first, and then adapt it");
  }

  void check_links() const {
    for (const auto& [copies, originals] : periodic_links(T_))
      for (const auto* nodes : {&copies, &originals})
        for (const Id node : *nodes)
          if (is_split_[node] != 0) {
            const Names names(*data_of(T_));
            throw MeshError(message(names.file(), "split_along cannot open node ", names.node(node),
                                    ": it is periodic"));
          }
  }

  static Buffer<Id> with_copies(std::size_t size, const std::vector<Id>& copied) {
    checked_count(size + copied.size(), "nodes or faces");
    return list_of<Id>(size + copied.size(), [&](std::size_t i) {
      return i < size ? static_cast<Id>(i) : copied[i - size];
    });
  }

  static std::uint64_t key_of(Id node, Id cell) noexcept {
    return (static_cast<std::uint64_t>(node) << 32U) | static_cast<std::uint64_t>(cell);
  }

  /// The copy of a node that a cell has.
  [[nodiscard]] Id node_in(Id cell, Id node) const {
    const auto found = is_split_[node] != 0 ? copies_.find(key_of(node, cell)) : copies_.end();
    return found == copies_.end() ? node : found->second;
  }

  [[nodiscard]] Buffer<Id> touched_faces(int dim) const {
    const Faces faces = each_face(T_, dim);
    return ids_where(faces.size(), [&](std::size_t face) {
      return std::ranges::any_of(corner_nodes(faces[face]),
                                 [&](Id node) { return is_split_[node] != 0; });
    });
  }

  /// Cells that meet a hanging vertex need not have it as a corner, nor need their facets.
  [[nodiscard]] CellSides sides_by_facets(Id vertex, Row<const Id> around) const {
    CellSides sides;
    for (const Id cell : around) sides.emplace_back(cell, -1);
    sort_unique(sides);
    const Table facets = face_incidence(T_, top_, top_ - 1);
    const Table vertices = face_incidence(T_, top_ - 1, 0);
    const bool hangs = hanging_faces(T_, 0).find(vertex) != nullptr;
    const DisjointSets sets(sides.size());
    for (std::size_t i = 0; i < sides.size(); ++i)
      for (const Id facet : facets[sides[i].first]) {
        if (is_cut_[facet] != 0 || (!hangs && std::ranges::count(vertices[facet], vertex) == 0))
          continue;
        for (const Id other : beside_[facet])
          if (const auto at = std::ranges::lower_bound(sides, std::pair(other, -1));
              at != sides.end() && at->first == other)
            sets.join(static_cast<Id>(i), static_cast<Id>(at - sides.begin()));
      }
    Id num_sides = 0;
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const auto first = static_cast<std::size_t>(sets.find(static_cast<Id>(i)).lowest);
      sides[i].second = first == i ? num_sides++ : sides[first].second;
    }
    return sides;
  }

  [[nodiscard]] CellSides sides_by_corners(int dim, Id face) const {
    CellSides sides;
    std::vector<std::vector<Id>> known;
    for (const Id cell : face_incidence(T_, dim, top_)[face]) {
      std::vector<Id> corners = List<Id>(corner_nodes(each_face(T_, dim)[face]));
      for (Id& corner : corners) corner = node_in(cell, corner);
      const auto side = static_cast<Id>(std::ranges::find(known, corners) - known.begin());
      if (std::cmp_equal(side, known.size())) known.push_back(std::move(corners));
      sides.emplace_back(cell, side);
    }
    return sides;
  }

  void split_vertices() {
    const Buffer<Id> vertices = marked_ids(flags_in_rows(
        face_incidence(T_, top_ - 1, 0), marked_ids(is_cut_).row(), face_nodes(T_, 0).size()));
    const Table around = faces_beside(T_, 0, top_, Periodicity::ignored);
    std::vector<CellSides> sides(vertices.size());
    // The threads find these built.
    static_cast<void>(face_incidence(T_, top_, top_ - 1));
    static_cast<void>(hanging_faces(T_, 0));
    parallel_for(
        vertices.size(),
        [&](std::size_t i) { sides[i] = sides_by_facets(vertices[i], around[vertices[i]]); }, 256);
    for (std::size_t i = 0; i < vertices.size(); ++i) add_copies(0, vertices[i], sides[i]);
  }

  void add_copies(int dim, Id face, const CellSides& sides) {
    const Face original = each_face(T_, dim)[face];
    const Row<const Id> inside = interior_nodes(reference_space(original));
    const std::size_t first_node = node_coordinates(T_).size() + copied_nodes_.size();
    Id num_sides = 1;
    for (const auto& [cell, side] : sides) {
      if (side == 0) continue;
      assert(side <= num_sides);
      if (side == num_sides) {
        check_does_not_hang(dim, face);
        ++num_sides;
        copied_faces_[dim].push_back(face);
        cells_of_copies_[dim].push_back(cell);
        for (const Id i : inside) copied_nodes_.push_back(nodes(original)[i]);
      }
      for (std::size_t k = 0; k < inside.size(); ++k) {
        const Id node = nodes(original)[inside[k]];
        is_split_[node] = 1;
        copies_[key_of(node, cell)] = checked_count(
            first_node + (static_cast<std::size_t>(side - 1) * inside.size()) + k, "or more nodes");
      }
    }
  }

  /// The cell whose copies an original face takes, or -1 for one that keeps its nodes.
  [[nodiscard]] Id cell_of(int dim, Id face) const {
    if (dim == top_) return face;
    if (dim == 0) return -1;
    if (const Row<const Id> own = face_incidence(T_, dim, top_)[face]; !own.empty()) return own[0];
    if (const Row<const Id> large = faces_beside(T_, dim, top_, Periodicity::ignored)[face];
        !large.empty())
      return large[0];
    if (std::ranges::count_if(corner_nodes(each_face(T_, dim)[face]),
                              [&](Id node) { return is_split_[node] != 0; }) > 1)
      refuse(dim, face, "it bounds no cell, and so belongs to neither lip");
    return -1;
  }

  [[nodiscard]] Chain faces_of(int dim, Row<const Id> parents, Row<const Id> old_nodes) const {
    const ChainBuffers faces =
        chosen_faces(chain_of(*data_of(T_), dim), parents, old_nodes, Spaces::all);
    const auto take_copies = [&](Id face, Id cell) {
      for (Id& node : faces.rows[face]) node = node_in(cell, node);
    };
    for (const Id face : touched_faces(dim))
      if (const Id cell = cell_of(dim, face); cell >= 0) take_copies(face, cell);
    for (Id copy = num_faces(T_, dim); const Id cell : cells_of_copies_[dim])
      take_copies(copy++, cell);
    return faces.chain;
  }

  /// A halved edge has no copy, but may have come to end at one.
  [[nodiscard]] std::vector<HangingNode> hanging_nodes_on(const Chain& edges) const {
    std::vector<HangingNode> hanging = List<HangingNode>(hanging_nodes(T_));
    std::unordered_map<Id, Id> hosts;
    for (const HangingFace& small : hanging_faces(T_, 0).small)
      if (small.host_dim == 1) hosts.emplace(face_nodes(T_, 0)[small.face][0], small.host);
    for (auto& [node, ends] : hanging)
      if (const auto host = hosts.find(node); host != hosts.end())
        for (Id& end : ends)
          end = edges.nodes.rows[host->second][face_nodes(T_, 1)[host->second][0] == end ? 0 : 1];
    return hanging;
  }

  Topology T_;
  int top_;
  Marks is_cut_;
  /// Whether each node has a copy.
  Marks is_split_;
  Table beside_;
  /// By `key_of`, where a cell has another node than the original.
  std::unordered_map<std::uint64_t, Id> copies_;
  /// The original of each new node and face, and a cell around each new face.
  std::vector<Id> copied_nodes_;
  ByDim<std::vector<Id>> copied_faces_{};
  ByDim<std::vector<Id>> cells_of_copies_{};
};

} // namespace
} // namespace faceplex::detail

namespace faceplex {

DerivedMesh split_along(const Mesh& mesh, const Selection& facets) {
  if (num_dims(mesh) == 0) throw ArgumentError("split_along needs facets, and vertices have none");
  const Topology T = topology(complexify(mesh));
  return detail::Splitter(T, select_faces(T, num_dims(T) - 1, facets)).run();
}

} // namespace faceplex
