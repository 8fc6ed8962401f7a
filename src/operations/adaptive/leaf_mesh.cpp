/// The leaves are listed in the order of the old leaves that they come from, and the nodes that
/// stay keep their order, ahead of the new ones. The forest is then made to agree with that mesh.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.complex;
import faceplex.operations.carried_groups;
import faceplex.operations.cut_plan;
import faceplex.operations.cutter;
import faceplex.operations.derivation;
import faceplex.operations.forest;
import faceplex.operations.hanging_places;
import faceplex.operations.leaf_mesh;
import faceplex.operations.node_origins;
import faceplex.operations.spot;
import faceplex.operations.spot_table;

namespace faceplex::detail {
namespace {

/// The faces of a mesh whose new nodes are to be projected.
std::vector<Faces> projected_faces(const Mesh& mesh, const std::string& group) {
  if (group.empty()) return {boundary(mesh, Periodicity::glued)};
  std::vector<Faces> found;
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    if (std::ranges::binary_search(group_names(mesh, dim), group))
      found.push_back(each_face(mesh, dim, group));
  if (found.empty()) throw ArgumentError(message("there is no group \"", group, "\" to project"));
  return found;
}

/// Until `tidy`, the forest has the cutter's numbers for its faces and nodes.
class LeafMeshBuilder {
public:
  LeafMeshBuilder(Forest& forest, const Cutter& cutter, const Mesh& old)
      : forest_(forest), cutter_(cutter), old_(old), top_(num_dims(old)), result_(old, top_) {}

  DerivedMesh run(const CarriedGroups& groups, const AdaptOptions& options) {
    for (int dim = 0; dim <= top_; ++dim) list_leaves(dim);
    number_nodes();
    for (int dim = 0; dim <= top_; ++dim) {
      take_faces(dim);
      result_.content.groups[dim] = groups_of_children(
          *groups.of_leaves[dim], result_.parent_faces[dim].row(), forest_.leaves[dim].size());
    }
    forest_.links = remaining_links(cutter_.spots().links(), new_ids_.row());
    result_.content.periodic_links = make_shared<const std::vector<PeriodicLink>>(forest_.links);
    const FileNumbers& numbers = *data_of(old_)->file_numbers;
    result_.content.file_numbers =
        make_shared<const FileNumbers>(FileNumbers{numbers.file, numbers.nodes, {}});
    result_.origins = origins();

    MeshContent content = *data_of(result_.assemble());
    content.hanging_nodes = owning_row(find_hanging());
    Mesh mesh = with_lazy_complex(make_mesh(content));
    forest_.is_projected = forest_.is_projected || options.project;
    if (forest_.is_projected) mesh = projected(mesh, options);
    if (any_hanging_node_is_off(node_coordinates(mesh))) mesh = with_hanging_nodes_placed(mesh);

    std::vector<LocalMember> members = groups.others;
    move_to_leaves(
        forest_, [&](Id face) { return cutter_.is_leaf(face); },
        [&](Id face) { return cutter_.is_present(face); }, members);
    tidy(members);
    if (forest_.is_uncut()) mesh = as_first(mesh);
    mesh = with_members(mesh, forest_, members);
    forest_.present = data_of(mesh)->faces;
    return result_.finish(mesh);
  }

private:
  /// A new leaf, and the position of the first old one that it is cut or merged from.
  struct NewLeaf {
    Id face;
    Id from;
  };

  void add_leaves(Id face, Id from, std::vector<NewLeaf>& leaves) const {
    if (cutter_.is_leaf(face)) return leaves.push_back({face, from});
    const TreeFace& whole = forest_.faces[face];
    for (Id child = 0; child < whole.num_children; ++child)
      add_leaves(whole.first_child + child, from, leaves);
  }

  void list_leaves(int dim) {
    const Row<const Id> old = forest_.leaves[dim].row();
    const Buffer<NewLeaf> found =
        collected<NewLeaf>(old.size(), [&](std::size_t i, std::vector<NewLeaf>& leaves) {
          constexpr std::size_t lookahead = 32;
          if (i + lookahead < old.size())
            prefetch_to_read(
                &forest_.faces[std::max(forest_.faces[old[i + lookahead]].first_child, 0)]);
          Id face = old[i];
          for (; !cutter_.is_present(face); face = forest_.faces[face].parent)
            if (forest_.faces[forest_.faces[face].parent].first_child != face)
              return has_merged_.store(true, std::memory_order_relaxed);
          add_leaves(face, static_cast<Id>(i), leaves);
        });
    leaves_[dim] = list_of<Id>(found.size(), [&](std::size_t i) { return found[i].face; });
    result_.parent_faces[dim] =
        list_of<Id>(found.size(), [&](std::size_t i) { return found[i].from; });
  }

  /// The nodes of the first mesh always stay, and the other old ones while a leaf has them.
  void number_nodes() {
    const std::size_t num_old = node_coordinates(old_).size();
    const auto size = static_cast<std::size_t>(cutter_.spots().num_nodes());
    const std::size_t num_sure = has_merged_ ? node_coordinates(forest_.first).size() : num_old;
    const auto stays =
        list_of<std::uint8_t>(size, [=](std::size_t node) { return node < num_sure; });
    for (int dim = 0; dim <= top_ && has_merged_; ++dim)
      parallel_for(leaves_[dim].size(), [&](std::size_t i) {
        for (const Id node : forest_.nodes_of(leaves_[dim][i])) raise_flag(stays[node]);
      });
    const std::vector<CutOrigin>& added = cutter_.new_nodes();
    points_ = result_.take_nodes(
        ids_where(num_old, [&](std::size_t node) { return stays[node] != 0; }), added.size());
    new_ids_ = list_of<Id>(
        size, [&](std::size_t node) { return node < num_old ? result_.child_nodes[node] : -1; });
    for (auto next = static_cast<Id>(result_.parent_nodes.size());
         const CutOrigin& origin : added) {
      assert(new_ids_[origin.node] < 0);
      new_ids_[origin.node] = next;
      points_[next++] = position_of(origin, points_);
    }
  }

  [[nodiscard]] Point position_of(const CutOrigin& origin, Row<const Point> points) const {
    const Row<const Id> nodes = forest_.nodes_of(origin.face);
    const std::vector<NodeTerm>& terms = origin.in_face->terms;
    const Point& first = points[new_ids_[nodes[terms[0].node]]];
    Point offset{};
    for (const auto& [local, weight] : terms)
      offset += weight * (points[new_ids_[nodes[local]]] - first);
    return first + offset;
  }

  void take_faces(int dim) {
    const Row<const Id> leaves = leaves_[dim].row();
    std::vector<ReferenceSpace> spaces = forest_.spaces.all();
    const Buffer<Id> references = list_of<Id>(
        leaves.size(), [&](std::size_t i) { return Id{forest_.faces[leaves[i]].space}; });
    drop_unused_spaces(spaces, references);
    if (leaves.empty()) spaces = data_of(forest_.first)->faces->given().chain(dim).spaces;
    const ChainBuffers chain(leaves.size(), std::move(spaces), references);
    parallel_for(leaves.size(), [&, new_ids = new_ids_.data()](std::size_t i) {
      constexpr std::size_t lookahead = 16;
      if (i + (2 * lookahead) < leaves.size()) {
        prefetch_to_read(&forest_.faces[leaves[i + (2 * lookahead)]]);
        prefetch_to_read(&forest_.nodes[forest_.faces[leaves[i + lookahead]].first_node]);
      }
      Id* out = chain.rows[i].data();
#pragma GCC unroll 1
      for (const Id node : forest_.nodes_of(leaves[i])) *out++ = new_ids[node];
    });
    result_.faces[dim] = chain.chain;
  }

  /// For each old cell, its share of the cell that it is merged into.
  [[nodiscard]] Buffer<double> cell_shares() const {
    const Faces cells = each_face(old_, top_);
    const Row<const Id> firsts = result_.parent_faces[top_].row();
    const Buffer<double> shares = filled_with(cells.size(), 1.0);
    const auto share_out = [&](std::size_t cell) {
      const Id last = cell + 1 < firsts.size() ? firsts[cell + 1] : static_cast<Id>(cells.size());
      if (last - firsts[cell] < 2) return;
      double total = 0;
      for (Id old = firsts[cell]; old < last; ++old) total += shares[old] = measure(cells[old]);
      for (Id old = firsts[cell]; old < last; ++old)
        shares[old] = total > 0 ? shares[old] / total : 1.0 / (last - firsts[cell]);
    };
    parallel_for(firsts.size(), share_out, 1024);
    return shares;
  }

  [[nodiscard]] std::shared_ptr<const NodeOrigins> origins() const {
    const std::vector<CutOrigin>& added = cutter_.new_nodes();
    const Buffer<Id> offsets = offsets_of(
        added.size(), [&](std::size_t i) { return added[i].in_face->terms.size(); }, "terms");
    const Buffer<NodeTerm> all(static_cast<std::size_t>(offsets[added.size()]));
    parallel_for(added.size(), [&](std::size_t i) {
      std::ranges::transform(added[i].in_face->terms, &all[offsets[i]], [&](const NodeTerm& term) {
        return NodeTerm{new_ids_[forest_.nodes_of(added[i].face)[term.node]], term.weight};
      });
    });
    const auto terms_of = [=](std::size_t i, std::vector<NodeTerm>& terms) {
      terms.assign(all.data() + offsets[i], all.data() + offsets[i + 1]);
    };
    return make_shared<const NodeOrigins>(
        NodeOrigins{added.size(), terms_of, true, has_merged_ ? cell_shares() : Buffer<double>()});
  }

  /// Fills `hanging_`, and returns those that halve an edge.
  Buffer<HangingNode> find_hanging() {
    if (forest_.bisects) return {};
    // Several leaves may find one node, and the first of those with the highest dimension counts.
    const Buffer<Id> firsts = filled_with(points_.size(), max_id);
    ByDim<Buffer<CutOrigin>> found;
    Id count = 0;
    for (int dim = top_; dim >= 2; count += found[dim--].count()) {
      const auto collect = [&](std::size_t i, std::vector<CutOrigin>& nodes) {
        list_hanging(cutter_, leaves_[dim][i], nodes);
      };
      found[dim] = collected<CutOrigin>(leaves_[dim].size(), collect, 2048);
      checked_count(static_cast<std::size_t>(count) + found[dim].size(), "hanging nodes");
      parallel_for(found[dim].size(), [&](std::size_t i) {
        if (const Id node = new_ids_[found[dim][i].node]; node >= 0)
          lower_to(firsts[node], count + static_cast<Id>(i));
      });
    }
    const Buffer<Id> nodes =
        ids_where(firsts.size(), [&](std::size_t node) { return firsts[node] < max_id; });
    hanging_ = list_of<CutOrigin>(nodes.size(), [&](std::size_t i) {
      const Id first = firsts[nodes[i]];
      return first < found[top_].count() ? found[top_][first]
                                         : found[2][first - found[top_].count()];
    });
    hanging_spots_ = list_of<HangingSpot>(nodes.size(), [&](std::size_t i) {
      const auto& [node, leaf, local] = hanging_[i];
      const Row<const Id> corners = forest_.corners_of(leaf);
      return HangingSpot{local->spot.mapped([&](Id k) { return new_ids_[corners[k]]; }), nodes[i],
                         local->is_centre, local->old_node >= 0};
    });
    return collected<HangingNode>(
        nodes.size(), [&](std::size_t i, std::vector<HangingNode>& halving) {
          const HangingSpot& own = hanging_spots_[i];
          if (own.is_centre && own.spot.num_corners() == 2)
            halving.push_back({own.node, {own.spot.corners[0], own.spot.corners[1]}});
        });
  }

  /// Nodes may have been moved, so that one which hangs now or did before is off its larger face.
  [[nodiscard]] bool any_hanging_node_is_off(Row<const Point> points) const {
    const auto is_off = [&](std::size_t i) {
      const auto [a, b, third, fourth] = hanging_spots_[i].spot.corners;
      return !is_in_place(points[hanging_spots_[i].node], position_of(hanging_[i], points),
                          norm(points[a] - points[b]));
    };
    return !ids_where(hanging_.size(), is_off).empty();
  }

  /// Places the nodes anew in ascending order, so that each follows those that it comes from.
  [[nodiscard]] Mesh projected(const Mesh& mesh, const AdaptOptions& options) const {
    std::vector<Point> points = List<Point>(node_coordinates(mesh));
    Marks on_surface(points.size(), 0);
    for (const Faces& faces :
         options.project ? projected_faces(mesh, options.project_group) : std::vector<Faces>())
      for (const Face face : faces)
        for (const Id node : nodes(face)) on_surface[node] = 1;
    Marks hung(points.size(), 0);
    for (const HangingSpot& old : forest_.hanging)
      if (!old.is_shared && new_ids_[old.node] >= 0) hung[new_ids_[old.node]] = 1;
    ById<const CutOrigin*> hangs(points.size(), nullptr);
    for (std::size_t i = 0; i < hanging_.size(); ++i)
      if (!hanging_spots_[i].is_shared) hangs[hanging_spots_[i].node] = &hanging_[i];

    const std::size_t first_new = result_.parent_nodes.size();
    for (std::size_t node = 0; node < points.size(); ++node) {
      if (hangs[node] != nullptr) {
        points[node] = position_of(*hangs[node], points);
      } else if (node >= first_new || hung[node] != 0) {
        if (node >= first_new)
          points[node] = position_of(cutter_.new_nodes()[node - first_new], points);
        if (on_surface[node] != 0) points[node] = options.project(points[node]);
      }
    }
    return with_node_coordinates(mesh, std::move(points));
  }

  /// Drops the descendants of merged faces, and takes on the numbers of the new mesh.
  void tidy(std::vector<LocalMember>& members) {
    forest_.hanging = hanging_spots_;
    forest_.leaves = leaves_;
    if (has_merged_) {
      const Buffer<Id> kept = ids_where(forest_.faces.size(), [&](std::size_t face) {
        return cutter_.is_present(static_cast<Id>(face));
      });
      const Buffer<Id> positions = positions_in(kept.row(), forest_.faces.size());
      ById<TreeFace> faces;
      ById<Id> nodes;
      for (const Id old : kept) {
        TreeFace& face = faces.emplace_back(forest_.faces[old]);
        if (face.parent >= 0) face.parent = positions[face.parent];
        if (cutter_.is_leaf(old)) face.num_children = 0;
        face.first_child = face.num_children > 0 ? positions[face.first_child] : -1;
        face.first_node = nodes.count();
        nodes.insert(nodes.end(), forest_.nodes_of(old).begin(), forest_.nodes_of(old).end());
      }
      forest_.faces = std::move(faces);
      forest_.nodes = std::move(nodes);
      for (Buffer<Id>& leaves : forest_.leaves)
        leaves = gathered<Id>(positions.row(), leaves.row());
      for (LocalMember& member : members) member.holder = positions[member.holder];
    }
    // Unless nodes have gone, the old faces have their numbers already.
    const std::size_t first = has_merged_ ? 0 : cutter_.num_old_entries();
    parallel_for(forest_.nodes.size() - first,
                 [nodes = forest_.nodes.data() + first, new_ids = new_ids_.row()](std::size_t i) {
                   nodes[i] = new_ids[nodes[i]];
                   assert(nodes[i] >= 0 && "every node of a face is a node of its leaves");
                 });
  }

  /// The first mesh, with the groups and coordinates of one that has only its roots.
  [[nodiscard]] Mesh as_first(const Mesh& mesh) const {
    MeshContent content = *data_of(mesh);
    const MeshData& first = *data_of(forest_.first);
    assert(content.points.size() == first.points.size());
    content.faces = first.faces;
    content.periodic_links = first.periodic_links;
    content.file_numbers = first.file_numbers;
    content.hanging_nodes = first.hanging_nodes;
    for (int dim = 0; dim < top_; ++dim) {
      Groups groups{content.groups[dim]->names, {}};
      for (const Ids& members : content.groups[dim]->members)
        groups.members.push_back(
            owning_row(gathered<Id>(forest_.first_faces[dim].row(), members.view())));
      content.groups[dim] = make_shared<const Groups>(std::move(groups));
    }
    return make_mesh(std::move(content));
  }

  Forest& forest_;
  const Cutter& cutter_;
  const Mesh& old_;
  int top_;
  Derivation result_;
  ByDim<Buffer<Id>> leaves_;
  std::atomic<bool> has_merged_ = false;
  /// For each of the cutter's nodes, its id in the new mesh or -1.
  Buffer<Id> new_ids_;
  Row<Point> points_;
  /// The nodes that hang in the new mesh, ascending: in the cutter's numbers, and in the new ones.
  Buffer<CutOrigin> hanging_;
  Buffer<HangingSpot> hanging_spots_;
};

} // namespace

DerivedMesh mesh_of_leaves(Forest& forest, const Cutter& cutter, const Mesh& old,
                           const CarriedGroups& groups, const AdaptOptions& options) {
  return LeafMeshBuilder(forest, cutter, old).run(groups, options);
}

} // namespace faceplex::detail
