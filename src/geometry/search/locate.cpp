/// Points are sorted along a curve and taken in batches. A point with a hint first walks from
/// there. The others go down the tree of boxes together, which gives the faces that may hold each,
/// in no order; the lowest that does hold it is kept, so the result does not depend on the tree or
/// on the batch. A point that is in none then looks for the nearest face, by itself.
#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_tree;
import faceplex.base.buffer;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.z_order;
import faceplex.mesh.mesh_data;
import faceplex.reference.basis;
import faceplex.geometry.barycentric;
import faceplex.geometry.element;
import faceplex.geometry.face_tree;
import faceplex.geometry.inner_preimage;
import faceplex.geometry.maps;
import faceplex.geometry.nearest;
import faceplex.geometry.patch;
import faceplex.geometry.reference_sides;
import faceplex.geometry.rescaled;

namespace faceplex::detail {
namespace {

constexpr double tolerance = default_inclusion_tolerance;

Location inside(const Face& face, const Point& xi) { return {id(face), xi, 0, true}; }

/// The location in a face of any kind, if that holds the point.
[[gnu::noinline]] std::optional<Location> find_in_any(const Face& face, const Point& x) {
  if (shape(face) >= Shape::polygon)
    return contains(face, x) ? std::optional(inside(face, Location().xi)) : std::nullopt;
  if (!is_affine(data_of(reference_space(face)))) {
    const Rescaled rescaled(face);
    const Element element(rescaled.face());
    // Newton's method takes longest to fail, so what can be is ruled out first.
    const double margin = 8 * ((tolerance * element.radius()) + element.rounding());
    if (Patch(element).least_distance((rescaled.scale() * x) - element.origin()) > margin)
      return std::nullopt;
    if (is_plain_polygon(element) && !contains(face, x)) return std::nullopt;
  }
  const std::optional<Point> xi = inner_preimage(face, x);
  return xi ? std::optional(inside(face, *xi)) : std::nullopt;
}

/// Searches among some faces of one dimension, which ascend.
class Locator {
public:
  Locator(const Mesh& mesh, Faces faces, double max_distance, std::function<const BoxTree&()> tree)
      : mesh_(mesh), faces_(faces), max_distance_(max_distance), make_tree_(std::move(tree)) {}

  static constexpr std::size_t batch_size = 64;

  /// Locates up to `batch_size` points, each with its hint.
  void find(Row<const Point> points, Row<const Id> hints, Row<Location> found) {
    assert(points.size() <= batch_size && hints.size() >= points.size());
    assert(found.size() >= points.size());
    sought_.clear();
    places_.clear();
    for (std::size_t i = 0; i < points.size(); ++i) {
      found[i] = {};
      if (!is_finite(points[i])) continue;
      if (hints[i] >= 0) found[i] = walk(faces_[hints[i]], points[i]).value_or(Location());
      if (found[i].inside) continue;
      sought_.push_back(points[i]);
      places_.push_back(i);
    }
    if (sought_.empty()) return;
    if (tree_ == nullptr) tree_ = &make_tree_();
    for (const auto [point, item] : without_clear_misses(tree_->find(sought_, scratch_))) {
      const auto at = static_cast<std::size_t>(point);
      assert(at < sought_.size());
      Location& best = found[places_[at]];
      const Face face = faces_[item];
      if (!best.inside || id(face) < best.cell) best = find_in(face, sought_[at]).value_or(best);
    }
    for (const std::size_t i : places_)
      if (!found[i].inside && max_distance_ > 0) found[i] = nearest(points[i]);
  }

private:
  static constexpr int max_steps = 8;

  [[nodiscard]] static bool is_plain_simplex(const Face& face, const Point& x) noexcept {
    const FaceSet& set = set_of(face);
    return set.dim == set.ambient_dims && num_nodes(face) == set.dim + 1 &&
           (set.dim == 3 || (set.dim == 2 && x[2] == 0)) && shape(face) < Shape::polygon;
  }

  /// Most hits are tetrahedra or triangles that miss their point. This drops those without a branch
  /// on the outcome.
  [[nodiscard]] Row<BoxTree::Hit> without_clear_misses(Row<BoxTree::Hit> hits) const {
    for (const BoxTree::Hit& hit : hits) prefetch_to_read(nodes(faces_[hit.item]).data());
    std::size_t kept = 0;
    run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
      for (const BoxTree::Hit hit : hits) {
        const Face face = faces_[hit.item];
        const Point& x = sought_[static_cast<std::size_t>(hit.point)];
        hits[kept++] = hit;
        if (!is_plain_simplex(face, x)) continue;
        const Barycentric at(set_of(face).points, nodes(face), x);
        // Twice the doubt, so that the instruction set has no say in the result.
        kept -= at.least() < -2 * at.doubt ? 1U : 0U;
      }
    });
    return {hits.data(), kept};
  }

  [[gnu::always_inline]] static std::optional<Location> find_in(const Face& face, const Point& x) {
    if (!is_plain_simplex(face, x)) return find_in_any(face, x);
    const Barycentric at(set_of(face).points, nodes(face), x);
    if (at.least() < -at.doubt) return std::nullopt;
    if (!(at.least() > at.doubt)) return find_in_any(face, x);
    return inside(face, Point{at.scaled[1], at.scaled[2], num_dims(face) == 3 ? at.scaled[3] : 0} /
                            at.volume);
  }

  /// The local facet that `xi` lies farthest beyond, and how far. It is negative inside the cell.
  static std::pair<double, int> way_out(const Face& cell, const Point& xi) {
    assert(num_dims(cell) > 0 && shape(cell) < Shape::polygon);
    std::pair farthest(-std::numeric_limits<double>::infinity(), 0);
    const SpaceData& space = data_of(reference_space(cell));
    for (int local = 0; const ReferenceSide& side : sides_of(space))
      farthest = std::max(farthest, {side.beyond(xi), local++});
    return farthest;
  }

  /// Goes from cell to cell towards the point. It answers only for a point well inside a cell,
  /// which no other holds; the rest, as at a facet or beyond a wall, is left to the tree.
  [[nodiscard]] std::optional<Location> walk(Face cell, const Point& x) const {
    const int dim = num_dims(cell);
    for (int step = 0; step < max_steps && dim > 0 && shape(cell) < Shape::polygon; ++step) {
      const Guess guess = guess_in(cell, x);
      if (!is_finite(guess.xi)) break;
      const auto [beyond, local] = way_out(cell, guess.xi);
      if (beyond < -guess.margin) return find_in(cell, x);
      if (beyond < guess.margin || !data_of(mesh_)->faces->is_complex()) break;
      const FacesAround sides = each_face_around(each_face_around(cell, dim - 1)[local], dim);
      if (sides.size() != 2) break;
      assert(id(sides[0]) == id(cell) || id(sides[1]) == id(cell));
      cell = sides[id(sides[0]) == id(cell) ? 1 : 0];
    }
    return std::nullopt;
  }

  /// A reference point, and how far inside it must lie for neighbours not to hold the point too.
  struct Guess {
    Point xi;
    double margin;
  };

  static Guess guess_in(const Face& cell, const Point& x) {
    if (is_plain_simplex(cell, x)) {
      const Barycentric at(set_of(cell).points, nodes(cell), x);
      return {Point{at.scaled[1], at.scaled[2], num_dims(cell) == 3 ? at.scaled[3] : 0} / at.volume,
              1e4 * at.doubt / at.volume};
    }
    const Rescaled rescaled(cell);
    const Point xi = first_preimage(rescaled.face(), rescaled.scale() * x).xi;
    if (!is_finite(xi)) return {xi, 0};
    const Element element(rescaled.face());
    const Matrix jacobian = element.jacobian(xi);
    double thickness = std::abs(determinant(jacobian));
    for (int j = 1; j < num_dims(cell); ++j) thickness /= element.radius();
    return {xi, 1e4 * (tolerance + (element.rounding() / thickness))};
  }

  /// Faces that share the nearest point differ by rounding only, and the lowest of them is taken.
  ///
  /// From too far away, the distances of all boxes would round to the same. The tree is then asked
  /// from a `viewpoint` on the way to `x`, a million widths of the mesh away. From there, distances
  /// within the mesh differ as they do from `x`, to within `slack`.
  [[nodiscard]] Location nearest(const Point& x) const {
    const Box& extent = tree_->extent();
    const Point centre = 0.5 * (extent.low + extent.high);
    const double horizon = 1e6 * length_of(extent.high - extent.low);
    const double away = length_of(x - centre);
    const bool is_far = away > horizon;
    const Point viewpoint = is_far ? centre + (horizon * ((x - centre) / away)) : x;
    const double slack = is_far ? 2e-12 * horizon : 0;
    double view = is_far ? std::max(0.0, max_distance_ - ((1 - 1e-14) * away) + horizon + slack)
                         : max_distance_;

    Location best;
    std::optional<Nearest> least;
    double reach = max_distance_;
    tree_->visit_near(viewpoint, view, [&](Id item) {
      const Face face = faces_[item];
      const std::optional<Nearest> found = nearest_point(face, x, reach);
      if (!found) return view;
      const int order = least ? compare_nearness(*found, *least, x) : -1;
      if (order < 0 || (order == 0 && id(face) < best.cell))
        best = {id(face), found->xi, found->distance, false};
      if (order >= 0) return view;
      least = found;
      const auto padded = [&](double distance) {
        return distance + (1e-14 * (distance + found->radius));
      };
      reach = std::min(padded(found->distance), max_distance_);
      return view = padded(length_of(found->origin - viewpoint + found->offset)) + slack;
    });
    return best;
  }

  const Mesh& mesh_;
  Faces faces_;
  double max_distance_;
  /// A walk from a good hint needs no tree.
  std::function<const BoxTree&()> make_tree_;
  const BoxTree* tree_ = nullptr;
  BoxTree::Scratch scratch_;
  /// The points of a batch that are left to the tree, and their places in the batch.
  std::vector<Point> sought_;
  std::vector<std::size_t> places_;
};

void check_options(const LocateOptions& options, std::size_t num_points, std::size_t num_cells) {
  if (!(options.max_distance >= 0))
    throw ArgumentError(message("max_distance is ", options.max_distance, ", expected 0 or more"));
  if (!options.hints.empty() && options.hints.size() != num_points)
    throw ArgumentError(
        message("there are ", options.hints.size(), " hints for ", num_points, " points"));
  for (const Id hint : options.hints.empty() ? Row(&options.hint, 1) : options.hints)
    if (hint != -1 && !is_below(hint, num_cells))
      throw ArgumentError(
          message("a hint is ", hint, ", expected -1 or one of the ", num_cells, " cells"));
}

/// Points that follow each other along a curve meet the same boxes and cells while those are in
/// cache.
std::vector<Location> locate_all(const Locator& model, Row<const Point> points,
                                 const LocateOptions& options) {
  constexpr std::size_t grain = 1024;
  checked_count(points.size(), "points");
  const Buffer<CurveWord> order(points.size());
  std::iota(order.data(), order.data() + order.size(), 0);
  if (points.size() > grain) sort_finely_along_curve(order.row(), points);
  std::vector<Location> locations;
  reserve_huge(locations, points.size());
  locations.resize(points.size());
  const auto locate_span = [&](Span span) {
    Locator locator = model;
    std::array<Point, Locator::batch_size> batch{};
    std::array<Id, Locator::batch_size> hints{};
    std::array<Location, Locator::batch_size> found;
    for (std::size_t first = span.first; first < span.last; first += batch.size()) {
      const std::size_t size = std::min(batch.size(), span.last - first);
      for (std::size_t k = 0; k < size; ++k) {
        const std::size_t i = index_in(order[first + k]);
        batch[k] = points[i];
        hints[k] = options.hints.empty() ? options.hint : options.hints[i];
        prefetch_to_write(&locations[i]);
      }
      locator.find({batch.data(), size}, hints, found);
      for (std::size_t k = 0; k < size; ++k) locations[index_in(order[first + k])] = found[k];
    }
  };
  parallel_spans(points.size(), locate_span, grain);
  return locations;
}

Locator among_cells(const Mesh& mesh, std::size_t num_points, const LocateOptions& options) {
  const Faces cells = each_face(mesh, num_dims(mesh));
  check_options(options, num_points, cells.size());
  return {mesh, cells, options.max_distance,
          [&mesh]() -> const BoxTree& { return face_tree(mesh, num_dims(mesh)); }};
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Location locate(const Mesh& mesh, const Point& point, const LocateOptions& options) {
  Location found;
  detail::among_cells(mesh, 1, options)
      .find({&point, 1}, options.hints.empty() ? Row(&options.hint, 1) : options.hints,
            {&found, 1});
  return found;
}

std::vector<Location> locate(const Mesh& mesh, const detail::ArrayArgument<Point>& points,
                             const LocateOptions& options) {
  using namespace detail;
  const Locator locator = among_cells(mesh, points.row().size(), options);
  // Built here, the tree has all threads; otherwise the first to need it would keep the others
  // waiting.
  if (options.hint < 0 && options.hints.empty()) face_tree(mesh, num_dims(mesh));
  return locate_all(locator, points.row(), options);
}

std::vector<FaceLocation> locate(const Mesh& mesh, int dim, const Selection& faces,
                                 const detail::ArrayArgument<Point>& points,
                                 const LocateOptions& options) {
  using namespace detail;
  if (options.hint != -1 || !options.hints.empty())
    throw ArgumentError("locate takes no hints among selected faces");
  check_options(options, points.row().size(), 0);
  const Owning<Faces> selected = each_face(mesh, dim, faces);
  const BoxTree tree = tree_of(selected.view());
  const Locator locator(mesh, selected.view(), options.max_distance,
                        [&]() -> const BoxTree& { return tree; });
  std::vector<FaceLocation> found;
  found.reserve(points.row().size());
  for (const auto& [face, xi, distance, is_inside] : locate_all(locator, points.row(), options))
    found.push_back({face, xi, distance, is_inside, dim});
  return found;
}

} // namespace faceplex
