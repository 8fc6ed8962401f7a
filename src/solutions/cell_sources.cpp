/// A corner of a new cell is a node of its parent, or a weighted sum of nodes. Shape functions
/// reproduce the reference coordinates, so the same sum of those is its place in the parent.
///
/// That fails for a node that `adapt` has merged away, or one that hung on the parent already. Such
/// a cell was cut once, and then a child's corner is the mean of those corners of the whole that
/// only one child has, where that child has it too.
#include <cassert>

import faceplex.std;
import faceplex.solutions;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.operations.node_origins;
import faceplex.solutions.cell_sources;

namespace faceplex::detail {
namespace {

Row<const Id> first_nodes(const Face& face) {
  return {nodes(face).data(), static_cast<std::size_t>(num_vertices(reference_space(face)))};
}

bool has_corner(const Face& face, Id node) {
  return std::ranges::count(first_nodes(face), node) > 0;
}

[[noreturn]] void throw_not_on_parent(const std::string& reason) {
  throw ArgumentError("transfer got a map `from` that is not on the parent of the derived mesh: " +
                      reason);
}

[[noreturn]] void throw_not_on_same_cells(bool is_derived, const std::string& reason) {
  throw ArgumentError(
      is_derived ? "transfer got a map `to` that is not on the derived mesh: " + reason
                 : "transfer got maps on unrelated meshes: " + reason +
                       "; if the second mesh was derived from the first, pass it before the maps");
}

[[noreturn]] void throw_foreign_source(Id cell) {
  throw_not_on_parent(message("the parent of cell ", cell, " has other nodes there"));
}

/// Takes the rounding out of a coordinate that halvings have made, so that equal cuts compare
/// equal.
Point snapped(Point xi) {
  for (double& x : xi)
    if (const double exact = std::round(x * 0x1p20) * 0x1p-20; std::abs(x - exact) < 1e-11)
      x = exact;
  return xi;
}

/// The faces from `first` up to `last` that one cut has made of a whole, whose corners are these
/// nodes of theirs.
class OneCut {
public:
  OneCut(const Faces& faces, Id first, Id last, Row<const Id> corners, Row<const Point> places)
      : faces_(faces), corners_(corners), places_(places) {
    for (std::size_t k = 0; k < corners.size(); ++k) {
      int count = 0;
      for (Id child = first; child < last; ++child)
        if (has_corner(faces[child], corners[k])) only_child_[k] = count++ == 0 ? child : -1;
      is_whole_ = is_whole_ && count > 0;
    }
  }

  [[nodiscard]] std::optional<Point> place_of(Id node) const {
    if (!is_whole_) return {};
    Point sum{};
    int count = 0;
    for (std::size_t k = 0; k < corners_.size(); ++k) {
      if (corners_[k] == node) return places_[k];
      if (only_child_[k] < 0 || !has_corner(faces_[only_child_[k]], node)) continue;
      sum += places_[k];
      ++count;
    }
    if (count < 2) return {};
    return sum / count;
  }

private:
  Faces faces_;
  Row<const Id> corners_;
  Row<const Point> places_;
  std::array<Id, 8> only_child_{};
  bool is_whole_ = true;
};

} // namespace

CellSources::CellSources(const DerivedMesh* derived, const DofMap& from, const DofMap& to) {
  const Topology& old = data_of(from)->complex;
  const Topology& now = data_of(to)->complex;
  const Mesh& same = derived != nullptr ? static_cast<const Mesh&>(*derived) : old;
  const int top = dim_ = num_dims(now);
  if (num_dims(same) != top || num_faces(same, top) != num_faces(now, top))
    throw_not_on_same_cells(derived != nullptr,
                            message("that of `to` has ", num_faces(now, top),
                                    " cells of dimension ", top, ", and the other ",
                                    num_faces(same, num_dims(same)), " of dimension ",
                                    num_dims(same)));
  new_cells_ = each_face(now, top);
  if (derived != nullptr) {
    ancestry_ = &ancestry_of(*derived);
    const Id count = num_dims(old) < top ? 0 : num_faces(old, top);
    if (std::cmp_not_equal(num_nodes(old), ancestry_->child_nodes.size()) ||
        count != ancestry_->num_parent_cells[1] || num_dims(old) < top)
      throw_not_on_parent(message("its mesh has ", num_nodes(old), " nodes and ", count,
                                  " faces of dimension ", top, ", and the parent ",
                                  ancestry_->child_nodes.size(), " and ",
                                  ancestry_->num_parent_cells[1]));
    derived_cells_ = each_face(*derived, top);
    parents_ = ancestry_->parent_faces[static_cast<std::size_t>(top)].view();
    assert(parents_.size() == new_cells_.size());
    is_adapted_ = ancestry_->origins && ancestry_->origins->is_adapted;
    const LayoutKind kind = layout_type(from).kind;
    if (top < num_dims(old) &&
        (kind == LayoutKind::discontinuous || kind == LayoutKind::raviart_thomas)) {
      dim_ = num_dims(old);
      cells_around_ = face_incidence(old, top, dim_);
    }
  }
  old_faces_ = each_face(old, dim_);
  old_dofs_ = face_dofs(from, dim_);
}

std::pair<Id, Id> CellSources::range_of(Id cell) const {
  const Id first = ancestry_ != nullptr ? parents_[cell] : cell;
  if (first < 0) return {0, 0};
  if (!cells_around_.empty()) {
    for (const Id around : cells_around_[first])
      if (!old_dofs_[around].empty()) return {around, around + 1};
    return {0, 0};
  }
  if (!is_adapted_) return {first, first + 1};
  // Adapted cells follow the order of their parents, and a merged one has the first of its own.
  const Id next = std::cmp_less(cell + 1, parents_.size()) ? parents_[cell + 1]
                                                           : static_cast<Id>(old_faces_.size());
  return {first, std::max(first + 1, next)};
}

bool CellSources::has_values(Id cell) const {
  const std::pair<Id, Id> range = range_of(cell);
  for (Id face = range.first; face < range.second; ++face)
    if (!old_dofs_[face].empty()) return true;
  return false;
}

/// The node of `same` at each corner of `cell`: by their ids, or else by their positions.
std::array<Id, 8> CellSources::nodes_in(const Face& cell, const Face& same) const {
  const Row<const Id> own = first_nodes(cell);
  const Row<const Id> theirs = first_nodes(same);
  std::array<Id, 8> found{};
  bool matches = shape(cell) == shape(same);
  if (matches && std::ranges::is_permutation(own, theirs)) {
    std::ranges::copy(own, found.begin());
    return found;
  }
  for (std::size_t i = 0; matches && i < own.size(); ++i) {
    std::size_t k = 0;
    const auto turned = [&] { return (i + k) % theirs.size(); };
    while (k < theirs.size() && node_coordinates(same)[turned()] != node_coordinates(cell)[i]) ++k;
    matches = k < theirs.size();
    found[i] = theirs[turned()];
  }
  if (!matches)
    throw_not_on_same_cells(ancestry_ != nullptr,
                            message("cell ", id(cell), " has other corners in each"));
  return found;
}

std::optional<Point> CellSources::place_of_term(Id parent_node) const {
  const Face source = old_faces_[source_];
  const Row<const Id> all = nodes(source);
  const Id* const found = std::ranges::find(all, parent_node);
  if (found == all.end()) return {};
  return node_coordinates(reference_space(source))[found - all.begin()];
}

/// Where a node of the derived mesh lies in `source_`.
std::optional<Point> CellSources::place_of(Id node) {
  for (std::size_t i = 0; i < known_nodes_.size(); ++i)
    if (known_nodes_[i] == node) return known_places_[i];
  std::optional<Point> place;
  if (const Id old = ancestry_->parent_nodes[node]; old >= 0) {
    place = place_of_term(old);
    // After `merge_nodes`, it stands for several.
    for (const Id other : place ? Row<const Id>() : nodes(old_faces_[source_]))
      if (ancestry_->child_nodes[other] == node) place = place_of_term(other);
  } else {
    assert(ancestry_->origins && "a mesh with new nodes says where they come from");
    const NodeOrigins& origins = *ancestry_->origins;
    std::vector<NodeTerm> terms;
    origins.terms_of(static_cast<std::size_t>(node) + origins.num_new_nodes -
                         ancestry_->parent_nodes.size(),
                     terms);
    Point sum{};
    for (const NodeTerm& term : terms) {
      const std::optional<Point> part =
          is_adapted_ ? place_of(term.node) : place_of_term(term.node);
      if (!part) return {};
      sum += term.weight * *part;
    }
    place = sum;
  }
  if (place) {
    known_nodes_.push_back(node);
    known_places_.push_back(*place);
  }
  return place;
}

void CellSources::place_among_siblings(Id cell, Row<const Id> corners, CellSource& source) const {
  const Face whole = old_faces_[source.face];
  std::array<Id, 8> kept{};
  std::ranges::transform(first_nodes(whole), kept.begin(),
                         [&](Id node) { return ancestry_->child_nodes[node]; });
  Id first = cell;
  Id last = cell + 1;
  while (first > 0 && parents_[first - 1] == source.face) --first;
  while (std::cmp_less(last, parents_.size()) && parents_[last] == source.face) ++last;
  const OneCut cut(derived_cells_, first, last, {kept.data(), first_nodes(whole).size()},
                   node_coordinates(reference_space(whole)));
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const std::optional<Point> place = cut.place_of(corners[i]);
    if (!place) throw_foreign_source(cell);
    source.corners[i] = *place;
  }
}

void CellSources::place_merged(Id cell, Row<const Id> corners,
                               std::vector<CellSource>& sources) const {
  std::array<Id, 8> old{};
  std::ranges::transform(corners, old.begin(),
                         [&](Id node) { return ancestry_->parent_nodes[node]; });
  const OneCut cut(old_faces_, sources.front().face, sources.back().face + 1,
                   {old.data(), corners.size()},
                   node_coordinates(reference_space(new_cells_[cell])));
  for (CellSource& source : sources)
    for (std::size_t i = 0; const Id node : first_nodes(old_faces_[source.face])) {
      const std::optional<Point> place = cut.place_of(node);
      if (!place) throw_foreign_source(cell);
      source.corners[i++] = *place;
    }
}

void CellSources::find(Id cell, std::vector<CellSource>& sources) {
  const std::pair<Id, Id> range = range_of(cell);
  assert(range.first < range.second);
  sources.clear();
  finite_element({}, shape(new_cells_[cell]));
  for (Id face = range.first; face < range.second; ++face) {
    finite_element({}, shape(old_faces_[face]));
    sources.push_back({face});
  }
  const std::array<Id, 8> all =
      nodes_in(new_cells_[cell], (ancestry_ != nullptr ? derived_cells_ : old_faces_)[cell]);
  const Row<const Id> corners(all.data(), first_nodes(new_cells_[cell]).size());
  if (sources.size() > 1) return place_merged(cell, corners, sources);
  if (std::exchange(source_, range.first) != range.first) {
    known_nodes_.clear();
    known_places_.clear();
  }
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const std::optional<Point> place =
        ancestry_ != nullptr ? place_of(corners[i]) : place_of_term(corners[i]);
    if (!place && is_adapted_) return place_among_siblings(cell, corners, sources[0]);
    if (!place) throw_foreign_source(cell);
    sources[0].corners[i] = snapped(*place);
  }
}

} // namespace faceplex::detail
