/// Random chains of calls, since faults lie where two calls meet.
module;
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <functional>
#include <map>
#include <numbers>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

export module chains;

import faceplex;
import geometry_fixtures;
import test_support;
import whole_mesh;

namespace fp = faceplex;
using fp::Id;
using fp::Point;
using fp::Shape;

namespace test {

/// Writes a mesh in the format that the number picks, and reads it back.
export using RoundTrip = std::function<fp::Mesh(const fp::Mesh&, unsigned)>;

/// The size of the tori, and so the period of every motion.
constexpr double period = 2;

/// Three plates on one line, each of `length` quadrilaterals.
export fp::Mesh tee(int length) {
  std::vector<Cell> cells;
  for (int k = 0; k < length; ++k)
    for (const Point& out : {Point{1, 0, 0}, Point{-1, 0, 0}, Point{0, -1, 0}}) {
      const Point low{0, 0, 1.0 * k};
      const Point high{0, 0, k + 1.0};
      cells.push_back({Shape::quadrilateral, {low, low + out, high + out, high}});
    }
  return mesh_of(cells);
}

/// One unit box of a shape, stretched to the period.
fp::Mesh small_torus(Shape shape) {
  return torus(moved(mesh_of(grid_cells(shape, 1)), [](const Point& x) { return period * x; }),
               period);
}

fp::Mesh first_mesh(unsigned kind, unsigned seed) {
  const auto turned = [&](const fp::Mesh& mesh) { return shuffled(mesh, seed); };
  switch (kind % 16) {
  case 0: return turned(mesh_of(mixed_plane_cells(2)));
  case 1: return turned(curved(mesh_of(mixed_plane_cells(2), 3), 2));
  case 2: return turned(curved(mesh_of(mixed_plane_cells(2), 2), 3));
  case 3: return torus(turned(mesh_of(mixed_plane_cells(2), 2)), period);
  case 4: return torus(turned(mesh_of(grid_cells(Shape::triangle, 2))), period);
  case 5: return turned(tee(2));
  case 6: return small_torus(Shape::quadrilateral);
  case 7: return torus(turned(mesh_of(grid_cells(Shape::segment, 2))), period);
  case 8: return turned(mesh_of(mixed_solid_cells(1)));
  case 9: return turned(solid_with_attachments(1));
  case 10: return turned(curved(mesh_of(grid_cells(Shape::wedge, 1), 2), 3));
  case 11: return torus(turned(mesh_of(grid_cells(Shape::hexahedron, 2))), period);
  case 12: return small_torus(Shape::wedge);
  case 13: return small_torus(Shape::pyramid);
  case 14: return small_torus(Shape::tetrahedron);
  default: return turned(mesh_of(grid_cells(Shape::hexahedron, 1)));
  }
}

class Chain {
public:
  Chain(unsigned seed, RoundTrip round_trip)
      : random_(seed), round_trip_(std::move(round_trip)),
        mesh_(fp::complexify(first_mesh(seed, seed))), measures_(measures()) {}

  /// Makes one call and checks its result.
  std::string step() {

    const bool keeps_measures = call();
    std::string flaw =
        first_flaw(mesh_, 1 + static_cast<int>(below(fp::num_dims(mesh_) < 3 ? 3 : 2)), period);
    const std::map<std::string, double> before = std::exchange(measures_, measures());
    for (const auto& [name, measure] : before) {
      const double now = measures_.contains(name) ? measures_.at(name) : 0;
      if (flaw.empty() && keeps_measures && !(std::abs(now - measure) < 1e-6))
        flaw = "the measure of " + name + " has changed";
    }
    if (flaw.empty() && below(8) == 0)
      for (const fp::Fault& fault : fp::diagnose(mesh_).faults)
        if (fault.kind <= fp::FaultKind::repeated_cell &&
            fault.kind != fp::FaultKind::bad_periodic_link)
          flaw = fault.text;
    return flaw;
  }

  std::string calls;

private:
  unsigned below(std::size_t count) { return static_cast<unsigned>(random_() % count); }
  [[nodiscard]] int dim() const { return fp::num_dims(mesh_); }
  [[nodiscard]] int order() const { return fp::order(fp::reference_spaces(mesh_, dim())[0]); }
  [[nodiscard]] bool is_large() const { return fp::num_nodes(mesh_) > 100; }

  /// Selects each face with a chance of `share` in 8.
  fp::Selection some(unsigned share) {
    return [this, share](fp::Face) { return below(8) < share; };
  }

  /// Of the mesh and of the groups that the chain has added.
  [[nodiscard]] std::map<std::string, double> measures() const {
    std::map<std::string, double> all{{"the mesh", fp::measure(mesh_)}};
    for (int low = 0; low <= dim(); ++low)
      for (const std::string& name : fp::group_names(mesh_, low))
        for (const fp::Face face : name == "some" ? fp::each_face(mesh_, low, name) : fp::Faces())
          all["the group of dimension " + std::to_string(low)] += fp::measure(face);
    return all;
  }

  void become(const fp::Mesh& mesh) {
    mesh_ = fp::complexify(mesh);
    adaptive_.reset();
    was_moved_ = false;
  }

  const fp::AdaptiveMesh& adaptive() {
    if (!adaptive_) adaptive_ = fp::adaptive_mesh(mesh_);
    return *adaptive_;
  }

  void adapt(const fp::AdaptOptions& options) {
    mesh_ = adaptive_.emplace(fp::adapt(adaptive(), options));
  }

  /// A motion takes hanging nodes off their faces, and `adapt` puts them back.
  void move_nodes() {
    const fp::AdaptiveMesh mesh = adaptive();
    std::vector<Point> points = fp::List<Point>(fp::node_coordinates(mesh));
    const double phase = below(100);
    for (Point& x : points)
      for (std::size_t k = 0; std::cmp_less(k, fp::num_ambient_dims(mesh)); ++k)
        x[k] += 0.004 * std::sin((std::numbers::pi * (x[0] + x[1] + x[2])) +
                                 (phase * static_cast<double>(k + 1)));
    adaptive_ = fp::with_node_coordinates(mesh, std::move(points));
    adapt({});
    was_moved_ = true;
  }

  /// Returns whether the call must keep all measures.
  bool call() {
    const Id num_cells = fp::num_faces(mesh_, dim());
    const auto is = [&, choice = below(16)](unsigned last, const char* name) {
      if (choice <= last) calls += std::string(" ") + name;
      return choice <= last;
    };
    if (!is_large() && is(4, "refine")) {
      adapt({.refine = {static_cast<Id>(below(static_cast<std::size_t>(num_cells)))},
             .coarsen = some(below(2) * 7)});
      return !was_moved_;
    }
    if (is(7, "coarsen")) {
      adapt({.coarsen = some(7 + below(2))});
      return !was_moved_;
    }
    if (is(8, "move")) return move_nodes(), false;
    if (is(10, "group")) {
      const auto low = static_cast<int>(below(static_cast<std::size_t>(dim()) + 1));
      mesh_ = adaptive_.emplace(fp::with_group(adaptive(), low, "some", some(below(3))));
      return false;
    }
    if (is(11, "submesh")) {
      const fp::Ids cells = fp::select_faces(mesh_, dim(), some(is_large() ? 3 : 6));
      if (!cells.empty()) become(fp::submesh(mesh_, dim(), cells));
      return false;
    }
    if (is(12, "order")) {
      const int old = order();
      become(fp::lagrange_mesh(mesh_,
                               is_large() ? 1 : 1 + static_cast<int>(below(dim() < 3 ? 4 : 2))));
      return order() >= old;
    }
    if (is(13, "orient")) return become(fp::orient(mesh_, fp::Periodicity::ignored)), true;
    if (is(14, "renumber")) return become(fp::renumber(mesh_)), true;
    is(15, "rebuild");
    become(round_trip_ ? round_trip_(mesh_, below(1000)) : fp::create_mesh(fp::mesh_parts(mesh_)));
    return !round_trip_;
  }

  std::mt19937 random_;
  RoundTrip round_trip_;
  fp::Mesh mesh_;
  std::map<std::string, double> measures_;
  /// The same mesh with its history, if it has one.
  std::optional<fp::AdaptiveMesh> adaptive_;
  /// Whether nodes have left the faces that they were cut from, so that merging changes the shape.
  bool was_moved_ = false;
};

/// What some chains of 20 calls find wrong, each with the way there; or an empty text.
/// FACEPLEX_CHAINS=first,last runs those seeds instead.
export std::string flaws_in_chains(unsigned first, unsigned last,
                                   const RoundTrip& round_trip = {}) {
  if (const char* seeds = std::getenv("FACEPLEX_CHAINS")) {
    char* comma = nullptr;
    first = static_cast<unsigned>(std::strtoul(seeds, &comma, 10));
    last = *comma == ',' ? static_cast<unsigned>(std::strtoul(comma + 1, nullptr, 10)) : first;
  }
  std::string flaws;
  for (unsigned seed = first; seed <= last && flaws.size() < 1000; ++seed) {
    Chain chain(seed, round_trip);
    std::string flaw;
    try {
      for (int step = 0; step < 20 && flaw.empty(); ++step) flaw = chain.step();
    } catch (const fp::Error& error) {
      flaw = error.what();
    }
    if (!flaw.empty())
      flaws += "seed " + std::to_string(seed) + "," + chain.calls + ": " + flaw + "\n";
  }
  return flaws;
}

} // namespace test
