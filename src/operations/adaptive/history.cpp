/// A forest grows again in three steps: its cuts are repeated, its leaves take the nodes of the
/// present faces, and each parent then takes its nodes from its children. Every number is checked
/// on the way, since it comes from a file.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.operations.bisection;
import faceplex.operations.cut_plan;
import faceplex.operations.forest;
import faceplex.operations.history;
import faceplex.operations.node_origins;
import faceplex.operations.spot;

namespace faceplex::detail {
namespace {

constexpr std::size_t spot_width = 11;

void expect(bool holds, const char* otherwise) {
  if (!holds) throw MeshError(message("the history does not fit the mesh: ", otherwise));
}

bool are_marks(Id code, int dim) {
  if (!is_below(code, std::size_t{1} << 12U)) return false;
  const Bisection marks = Bisection::from(static_cast<CutCode>(code));
  const auto [a, b] = marks.ends;
  if (a == b || std::cmp_greater(std::max(a, b), std::max(dim, 1))) return false;
  if (dim < 3) return true;
  const auto [c, d] = Bisection::edge_without(a, b);
  return marks.peaks[a] != a && marks.peaks[b] != b && marks.peaks[c] == d && marks.peaks[d] == c;
}

void mark_roots(Forest& forest, const History& history) {
  for (int dim = 0; dim <= 3; ++dim)
    expect(std::ranges::equal(forest.first_faces[dim], history.roots[dim]), "it has other roots");
  expect(history.marks.size() == (forest.bisects ? forest.faces.size() : 0), "it lacks marks");
  for (Id root = 0; const Id code : history.marks) {
    expect(are_marks(code, forest.space_of(root).dim), "a root has malformed marks");
    forest.faces[root++].code = static_cast<CutCode>(code);
  }
}

const CutPlan& plan_for(const Forest& forest, Id face) {
  return cut_plan(forest.space_of(face), forest.bisects, forest.faces[face].code);
}

void repeat_cuts(Forest& forest, Row<const Id> cuts) {
  expect(cuts.size() % 2 == 0, "its cuts are not pairs");
  for (std::size_t at = 0; at < cuts.size(); at += 2) {
    const Id face = cuts[at];
    expect(is_below(face, forest.faces.size()) && !forest.has_children(face), "it cuts no leaf");
    const SpaceData& space = forest.space_of(face);
    const bool has_ways = !forest.bisects && space.shape == Shape::tetrahedron;
    expect(space.dim > 0 && is_below(cuts[at + 1], has_ways ? 3U : 1U), "it has an unknown cut");
    if (has_ways) forest.faces[face].code = static_cast<CutCode>(cuts[at + 1]);
    const CutPlan& plan = plan_for(forest, face);
    const TreeFace parent = forest.faces[face];
    forest.faces[face].first_child = forest.faces.count();
    forest.faces[face].num_children = static_cast<std::uint8_t>(plan.children.size());
    checked_count(forest.faces.size() + plan.children.size(), "or more faces");
    for (std::size_t i = 0; i < plan.children.size(); ++i)
      forest.faces.push_back(
          {.parent = face,
           .code = forest.bisects ? Bisection::from(parent.code).child(space.dim, i).packed()
                                  : CutCode{0},
           .space = forest.position_of(plan.child_spaces[i])});
  }
}

/// The present faces are the leaves, depth first.
void find_leaves(Forest& forest, int dim, const Chain& present) {
  std::vector<Id> leaves;
  std::vector<Id> open;
  for (Id root = forest.first_root(dim); root < forest.first_root(dim + 1); ++root)
    for (open.push_back(root); !open.empty();) {
      const TreeFace& face = forest.faces[open.back()];
      if (face.num_children == 0) leaves.push_back(open.back());
      open.pop_back();
      for (Id child = face.num_children; child-- > 0;) open.push_back(face.first_child + child);
    }
  expect(leaves.size() == present.size(), "it has another number of faces");
  for (std::size_t i = 0; i < leaves.size(); ++i)
    expect(forest.space_of(leaves[i]) == present.space_of(i), "a face has another space");
  forest.leaves[dim] = list_of<Id>(leaves.size(), [&](std::size_t i) { return leaves[i]; });
}

/// A node is -1 until it is known, and must then be the same wherever it is met.
void settle(Id& known, Id node) {
  expect(node >= 0 && (known < 0 || known == node), "a face has other nodes");
  known = node;
}

void find_nodes(Forest& forest, const FaceSource& present) {
  std::size_t size = forest.nodes.size();
  for (Id face = forest.num_roots(); face < forest.faces.count(); ++face) {
    forest.faces[face].first_node = checked_count(size, "or more nodes of faces");
    size += static_cast<std::size_t>(forest.space_of(face).num_nodes);
  }
  forest.nodes.resize(static_cast<std::size_t>(checked_count(size, "nodes of faces")), -1);
  for (int dim = 0; dim <= num_dims(forest.first); ++dim) {
    const Table rows = present.chain(dim).nodes.rows;
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (Id at = forest.faces[forest.leaves[dim][i]].first_node; const Id node : rows[i])
        settle(forest.nodes[at++], node);
  }
  ById<Id> row;
  for (Id face = forest.faces.count(); face-- > 0;) {
    if (!forest.has_children(face)) continue;
    const TreeFace& whole = forest.faces[face];
    const CutPlan& plan = plan_for(forest, face);
    row.assign(plan.nodes.size(), -1);
    for (Id child = 0; child < whole.num_children; ++child)
      for (std::size_t i = 0; const Id node : forest.nodes_of(whole.first_child + child))
        settle(row[plan.children[child][i++]], node);
    for (std::size_t i = 0; i < row.size(); ++i)
      if (const Id old = plan.nodes[i].old_node; old >= 0)
        settle(forest.nodes[whole.first_node + old], row[i]);
  }
}

Buffer<HangingSpot> spots_from(Row<const Id> numbers, std::size_t num_nodes) {
  expect(numbers.size() % spot_width == 0, "a hanging node is cut short");
  const Buffer<HangingSpot> spots(numbers.size() / spot_width);
  for (std::size_t i = 0; i < spots.size(); ++i) {
    const Id* const row = &numbers[spot_width * i];
    HangingSpot hanging{{}, row[0], row[9] != 0, row[10] != 0};
    expect(is_below(row[0], num_nodes) && (i == 0 || spots[i - 1].node <= row[0]),
           "its hanging nodes are not nodes in ascending order");
    for (std::size_t k = 0; k < 4 && (k < 2 || row[1 + k] != -1); ++k) {
      expect(is_below(row[1 + k], num_nodes) && (k == 0 || row[k] < row[1 + k]) &&
                 is_below(row[5 + k], std::size_t{1} << 16U),
             "a node hangs on no face");
      hanging.spot.corners[k] = row[1 + k];
      hanging.spot.weights[k] = static_cast<std::uint16_t>(row[5 + k]);
    }
    spots[i] = hanging;
  }
  return spots;
}

/// Until it is cut, a forest has the first mesh's faces as its present ones.
void check_is_first(const Mesh& first, const FaceSource& present) {
  for (int dim = 0; dim <= num_dims(first); ++dim) {
    const Table own = data_of(first)->faces->given().chain(dim).nodes.rows;
    const Table other = present.chain(dim).nodes.rows;
    expect(own.size() == other.size() && std::ranges::equal(own.values(), other.values()),
           "it has no cuts, and other faces");
  }
}

} // namespace

History history_of(const AdaptiveMesh& mesh) {
  const Forest& forest = *forest_of(mesh);
  if (forest.present != data_of(mesh)->faces)
    throw ArgumentError("another mesh was assigned to this AdaptiveMesh through a Mesh&, so it has "
                        "no history");
  History history{
      .first = forest.first, .links = forest.links, .is_projected = forest.is_projected};
  for (int dim = 0; dim <= 3; ++dim) history.roots[dim] = List<Id>(forest.first_faces[dim]);
  const Id num_roots = forest.num_roots();
  for (Id root = 0; root < num_roots && forest.bisects; ++root)
    history.marks.push_back(forest.faces[root].code);
  for (Id child = num_roots; child < forest.faces.count();) {
    const Id face = forest.parent_of(child);
    history.cuts.insert(history.cuts.end(), {face, forest.bisects ? 0 : forest.faces[face].code});
    child += forest.faces[face].num_children;
  }
  for (const auto& [spot, node, is_centre, is_shared] : forest.hanging) {
    history.spots.push_back(node);
    history.spots.insert(history.spots.end(), spot.corners.begin(), spot.corners.end());
    history.spots.insert(history.spots.end(), spot.weights.begin(), spot.weights.end());
    history.spots.insert(history.spots.end(), {is_centre ? 1 : 0, is_shared ? 1 : 0});
  }
  return history;
}

AdaptiveMesh with_history(const Mesh& mesh, const History& history) {
  const int top = num_dims(mesh);
  const std::size_t size = node_coordinates(mesh).size();
  expect(num_dims(history.first) == top && num_nodes(history.first) <= num_nodes(mesh),
         "its first mesh has another dimension, or more nodes");
  const auto forest = make_shared<Forest>(plant_forest(history.first));
  mark_roots(*forest, history);
  repeat_cuts(*forest, history.cuts);
  const FaceSource& present = data_of(mesh)->faces->given();
  if (forest->is_uncut()) {
    expect(num_nodes(history.first) == num_nodes(mesh), "it has no cuts, and fewer nodes");
    check_is_first(forest->first, present);
  } else {
    for (int dim = 0; dim <= top; ++dim) find_leaves(*forest, dim, present.chain(dim));
    find_nodes(*forest, present);
  }
  check_links(history.links, size);
  forest->links = history.links;
  forest->hanging = spots_from(history.spots, size);
  forest->is_projected = history.is_projected;
  const Mesh complex = complexify(mesh);
  forest->present = data_of(complex)->faces;

  Ancestry ancestry;
  ancestry.parent_nodes = ancestry.child_nodes = owning_row(ids_below(size));
  ancestry.parent_faces[static_cast<std::size_t>(top)] =
      owning_row(ids_below(num_faces(mesh, top)));
  ancestry.num_parent_cells.fill(num_faces(mesh, top));
  ancestry.origins = make_shared<const NodeOrigins>(NodeOrigins{0, {}, true});
  return {{complex, std::move(ancestry)}, forest};
}

} // namespace faceplex::detail
