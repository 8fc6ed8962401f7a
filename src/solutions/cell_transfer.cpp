/// An unknown of the new cell is a value or component at a reference point, so it is the sum of the
/// source's functions there. A discontinuous cell that cannot hold its sources takes their L2
/// projection instead. Either depends only on the two shapes and on how one lies in the other,
/// which few ways serve, so the functions are evaluated once for each way.
#include <cassert>

import faceplex.std;
import faceplex.solutions;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.reference.basis;
import faceplex.reference.shapes;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.geometry.element;
import faceplex.solutions.cell_sources;
import faceplex.solutions.cell_transfer;
import faceplex.solutions.piola;

namespace faceplex::detail {
namespace {

/// The indices of the source's and the new cell's spaces, whether they merge, and the corners.
using WayOfLying = std::array<double, 27>;

struct SourceValue {
  Id function;
  Point value;
};

/// A local unknown of the new cell, in the reference cell of a source.
struct Probe {
  Point point{};
  Point direction{};
  /// Whether the source has the point, with a part of the unknown's local face around it.
  bool is_held = true;
  /// The source's functions that are not 0 there.
  std::vector<SourceValue> values{};
};

/// A quadrature on the smaller of a source and the new cell, with the functions of both.
struct Overlap {
  Row<const double> weights;
  Samples geometry;
  /// The smaller reference cell's measure is this much of itself in the new one.
  double share = 1;
  std::vector<double> old_values{};
  std::vector<double> new_values{};
};

/// Whether the two maps give their components different meanings, which only space can relate.
bool needs_space(const DofMap& from, const DofMap& to) {
  const LayoutType a = layout_type(from);
  const LayoutType b = layout_type(to);
  if (!a.is_vector() && !b.is_vector()) return false;
  return a.kind != b.kind || (a.kind == LayoutKind::raviart_thomas &&
                              num_dims(data_of(from)->complex) != num_dims(data_of(to)->complex));
}

AffineMap inverted_map(const AffineMap& map, int dim) {
  const Matrix back = inverse({map.axes, dim, dim});
  return {-(back * map.origin), back.columns};
}

/// Whether a source holds the point when it is moved a little within its local face, towards one of
/// the corners and off every line along which cells are cut.
bool holds_part(const SpaceData& source, const AffineMap& into_source, const ReferenceSpace& space,
                const DofFunctional& unknown) {
  const LocalFace local = each_local_face(space, unknown.dim)[unknown.local];
  const int size = num_vertices(reference_space(local));
  const auto corner = [&](int i) { return node_coordinates(space)[nodes(local)[i % size]]; };
  for (int i = 0; i < size; ++i) {
    const Point aim = (0.71 * corner(i)) + (0.17 * corner(i + 1)) + (0.08 * corner(i + 2)) +
                      (0.04 * corner(i + size - 1));
    if (excess(source, into_source(unknown.point + (1e-5 * (aim - unknown.point)))) < 1e-11)
      return true;
  }
  return false;
}

void append_values(const FiniteElement& element, const Point& xi, std::vector<BasisSample>& room,
                   std::vector<double>& values) {
  for (const BasisSample& sample : element.evaluate(xi, room)) values.push_back(sample.value[0]);
}

class CellTransfer {
public:
  CellTransfer(const CellSources& finder, const DofMap& from, const DofMap& to)
      : finder_(finder), old_(dof_frames(from, finder.dim())),
        new_(dof_frames(to, num_dims(data_of(to)->complex))), in_space_(needs_space(from, to)) {}

  void move_to(Id cell) {
    finder_.find(cell, sources_);
    cell_ = new_.faces()[cell];
    projects_ = new_.type().kind == LayoutKind::discontinuous && !in_space_ &&
                (merges() || old_.type().order > new_.type().order || cuts_pyramid());
    if (projects_) return project();
    probes_.clear();
    for (const CellSource& source : sources_) {
      const auto [known, is_new] = known_probes_.try_emplace(way_of(source));
      if (is_new) known->second = make_probes(source);
      probes_.push_back(&known->second);
    }
  }

  /// The terms of unknown `i` of the cell, for one component.
  Row<const DofTerm> terms_of(Id i, Id component) {
    terms_.clear();
    if (projects_) {
      add_projected(static_cast<std::size_t>(i), component);
      return terms_;
    }
    const DofMix mix = new_.mix(id(cell_), Mixing::functionals, i);
    if (mix.weight != 0) add_local(mix.first, component, mix.weight);
    if (mix.next_weight != 0) add_local(mix.first + 1, component, mix.next_weight);
    return terms_;
  }

private:
  [[nodiscard]] bool merges() const noexcept { return sources_.size() > 1; }
  [[nodiscard]] Face face_of(const CellSource& source) const { return old_.faces()[source.face]; }
  [[nodiscard]] Face smaller(const CellSource& source) const {
    return merges() ? face_of(source) : cell_;
  }

  /// Whether the cell is a piece of a pyramid, whose rational functions it does not hold.
  [[nodiscard]] bool cuts_pyramid() const {
    const Face source = face_of(sources_[0]);
    if (merges() || shape(source) != Shape::pyramid || old_.type().order == 0 ||
        num_dims(cell_) < 3)
      return false;
    const Row<const Point> vertices(node_coordinates(reference_space(source)).data(), 5);
    const Row<const Point> corners = sources_[0].corners;
    for (int i = 0; i < num_vertices(reference_space(cell_)); ++i)
      if (std::ranges::count(vertices, corners[i]) == 0) return true;
    return false;
  }

  [[nodiscard]] WayOfLying way_of(const CellSource& source) const {
    WayOfLying way{1.0 * data_of(reference_space(face_of(source))).index,
                   1.0 * data_of(reference_space(cell_)).index, merges() ? 1.0 : 0.0};
    for (std::size_t i = 0; i < source.corners.size(); ++i)
      std::copy_n(source.corners[i].data(), 3, way.data() + 3 + (3 * i));
    return way;
  }

  std::vector<Probe> make_probes(const CellSource& source) {
    const Face face = face_of(source);
    const int dim = num_dims(cell_);
    const AffineMap into_larger = affine_map(shape(smaller(source)), source.corners);
    const AffineMap into_source = merges() ? inverted_map(into_larger, dim) : into_larger;
    Piola piola({into_source.axes, num_dims(face), dim});
    if (dim < set_of(cell_).ambient_dims) piola.determinant = std::abs(piola.determinant);
    const FiniteElement& element = finite_element(old_.type(), shape(face));
    std::vector<Probe> probes;
    for (const DofFunctional& unknown : finite_element(new_.type(), shape(cell_)).functionals()) {
      Probe& probe = probes.emplace_back();
      probe.point = into_source(unknown.point);
      probe.direction = piola.of_direction(new_.type().kind, unknown.direction);
      probe.is_held = !merges() || holds_part(data_of(reference_space(face)), into_source,
                                              reference_space(cell_), unknown);
      if (!probe.is_held) continue;
      for (Id j = 0; const BasisSample& sample : element.evaluate(probe.point, room_)) {
        if (norm(sample.value) > 1e-14) probe.values.push_back({j, sample.value});
        ++j;
      }
    }
    return probes;
  }

  /// The direction of a local unknown in space or, for a vector source, in its reference cell.
  [[nodiscard]] Point direction_through_space(Id k, Id component, const Face& source,
                                              const Probe& probe) const {
    Point direction{};
    if (new_.type().is_vector()) {
      const DofFunctional& unknown = finite_element(new_.type(), shape(cell_)).functionals()[k];
      direction =
          Piola(jacobian(cell_, unknown.point)).of_direction(new_.type().kind, unknown.direction);
    } else {
      direction[static_cast<std::size_t>(component)] = 1;
    }
    if (!old_.type().is_vector()) return direction;
    return transpose(Piola(jacobian(source, probe.point)).of_values(old_.type().kind)) * direction;
  }

  /// Adds local unknown `k`: the mean over the sources that hold it.
  void add_local(Id k, Id component, double factor) {
    const auto probe_in = [&](std::size_t s) -> const Probe& {
      return (*probes_[s])[static_cast<std::size_t>(k)];
    };
    int count = 0;
    for (std::size_t s = 0; s < sources_.size(); ++s) count += probe_in(s).is_held ? 1 : 0;
    assert(count > 0 && "the sources cover the cell");
    factor /= count;
    const Id width = old_.width();
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      const Probe& probe = probe_in(s);
      const Row<const Id> dofs = old_.dofs()[sources_[s].face];
      if (dofs.empty() || probe.values.empty()) continue;
      const Point direction =
          factor * (in_space_ ? direction_through_space(k, component, face_of(sources_[s]), probe)
                              : probe.direction);
      for (const SourceValue& each : probe.values)
        if (old_.type().is_vector()) {
          const DofMix mix = old_.mix(sources_[s].face, Mixing::coefficients, each.function);
          const Id first = (mix.first * width) + (in_space_ ? 0 : component);
          const double weight = dot(direction, each.value);
          terms_.push_back({dofs[first], weight * mix.weight});
          if (mix.next_weight != 0)
            terms_.push_back({dofs[first + width], weight * mix.next_weight});
        } else if (in_space_) {
          for (Id c = 0; c < width; ++c)
            terms_.push_back({dofs[(each.function * width) + c],
                              direction[static_cast<std::size_t>(c)] * each.value[0]});
        } else {
          terms_.push_back({dofs[(each.function * width) + component], factor * each.value[0]});
        }
    }
  }

  Overlap make_overlap(const CellSource& source) {
    const SpaceData& space = data_of(reference_space(smaller(source)));
    const int order = new_.type().order;
    // Away from a pyramid's apex, each two degrees gain more than a digit on its functions.
    const int degree = order + std::max(order, old_.type().order) +
                       std::max(determinant_degree(space), 0) + (cuts_pyramid() ? 18 : 0);
    const Quadrature rule = quadrature(space.shape, std::min(degree, max_quadrature_degree));
    const AffineMap into_larger = affine_map(space.shape, source.corners);
    Overlap overlap{rule.weights, Samples(space, rule.points),
                    merges() ? std::abs(determinant({into_larger.axes, space.dim, space.dim})) : 1};
    for (const Point& xi : rule.points) {
      append_values(finite_element(old_.type(), shape(face_of(source))),
                    merges() ? xi : into_larger(xi), room_, overlap.old_values);
      append_values(finite_element(new_.type(), shape(cell_)), merges() ? into_larger(xi) : xi,
                    room_, overlap.new_values);
    }
    return overlap;
  }

  /// Points `projection_` at the cell's. Where space is as dense throughout the cell as the
  /// reference cell is, that is one which all such cells share.
  void project() {
    overlaps_.clear();
    densities_.clear();
    std::vector<Id> numbers;
    for (const CellSource& source : sources_) {
      const auto [known, is_new] =
          overlap_numbers_.try_emplace(way_of(source), static_cast<Id>(known_overlaps_.size()));
      if (is_new) known_overlaps_.push_back(make_overlap(source));
      const Overlap& overlap = known_overlaps_[static_cast<std::size_t>(known->second)];
      numbers.push_back(known->second);
      overlaps_.push_back(&overlap);
      const Element element(smaller(source));
      for (std::size_t q = 0; q < overlap.weights.size(); ++q)
        densities_.push_back(std::abs(determinant(overlap.geometry.jacobian(element, q))) /
                             overlap.share);
    }
    const double highest = std::ranges::max(densities_);
    if (std::ranges::min(densities_) < (1 - 2e-13) * highest) {
      for (double& density : densities_) density /= highest;
      own_projection_ = solve_projection(false);
      projection_ = own_projection_;
      return;
    }
    const auto [known, is_new] = even_projections_.try_emplace(numbers);
    std::ranges::fill(densities_, 1.0);
    if (is_new) known->second = solve_projection(true);
    projection_ = known->second;
  }

  /// The rows (I | P), in which P has a column for each function of each source.
  std::vector<double> solve_projection(bool is_even) {
    const std::size_t size = finite_element(new_.type(), shape(cell_)).size();
    std::size_t width = size;
    for (const Overlap* overlap : overlaps_)
      width += overlap->old_values.size() / overlap->weights.size();
    std::vector<double> rows(size * width);
    std::size_t start = size;
    const double* density = densities_.data();
    for (const Overlap* overlap : overlaps_) {
      const std::size_t count = overlap->old_values.size() / overlap->weights.size();
      for (std::size_t q = 0; q < overlap->weights.size(); ++q) {
        const double weight = overlap->weights[q] * overlap->share * *density++;
        const double* const own = overlap->new_values.data() + (q * size);
        const double* const theirs = overlap->old_values.data() + (q * count);
        for (std::size_t i = 0; i < size; ++i) {
          double* const row = rows.data() + (i * width);
          const double scale = weight * own[i];
          for (std::size_t j = 0; j < size; ++j) row[j] += scale * own[j];
          for (std::size_t j = 0; j < count; ++j) row[start + j] += scale * theirs[j];
        }
      }
      start += count;
    }
    // The new functions add up to 1, so the columns add up to the integrals of all functions.
    std::vector<double> integrals(width);
    for (std::size_t i = 0; i < rows.size(); ++i) integrals[i % width] += rows[i];
    solve_in_place(rows, size);
    if (merges() && shape(cell_) == Shape::pyramid) restore_means(rows, size, integrals, is_even);
    return rows;
  }

  /// A pyramid's functions are rational, so its children's rules only approximate their integrals.
  /// This adds to each column the constant that makes its mean right by the pyramid's own rule.
  void restore_means(Row<double> rows, std::size_t size, Row<const double> integrals,
                     bool is_even) {
    const Quadrature rule = quadrature(
        Shape::pyramid, new_.type().order + determinant_degree(data_of(reference_space(cell_))));
    std::vector<double> means(size);
    double own_measure = 0;
    for (std::size_t q = 0; q < rule.points.size(); ++q) {
      const double weight =
          rule.weights[q] * (is_even ? 1 : std::abs(determinant(jacobian(cell_, rule.points[q]))));
      const Row<const BasisSample> samples =
          finite_element(new_.type(), Shape::pyramid).evaluate(rule.points[q], room_);
      for (std::size_t i = 0; i < size; ++i) means[i] += weight * samples[i].value[0];
      own_measure += weight;
    }
    const double measure = std::accumulate(integrals.begin(), integrals.begin() + size, 0.0);
    const std::size_t width = integrals.size();
    for (std::size_t j = size; j < width; ++j) {
      double lack = integrals[j] / measure;
      for (std::size_t i = 0; i < size; ++i) lack -= means[i] / own_measure * rows[(i * width) + j];
      for (std::size_t i = 0; i < size; ++i) rows[(i * width) + j] += lack;
    }
  }

  void add_projected(std::size_t i, Id component) {
    const std::size_t size = overlaps_[0]->new_values.size() / overlaps_[0]->weights.size();
    const double* row = projection_.data() + (i * (projection_.size() / size)) + size;
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      const Row<const Id> dofs = old_.dofs()[sources_[s].face];
      for (Id j = 0; std::cmp_less(j * old_.width(), dofs.size()); ++j)
        terms_.push_back({dofs[(j * old_.width()) + component], row[j]});
      row += overlaps_[s]->old_values.size() / overlaps_[s]->weights.size();
    }
  }

  CellSources finder_;
  const DofFrames& old_;
  const DofFrames& new_;
  bool in_space_;

  std::map<WayOfLying, std::vector<Probe>> known_probes_;
  std::map<WayOfLying, Id> overlap_numbers_;
  std::deque<Overlap> known_overlaps_;
  /// By the numbers of a cell's overlaps.
  std::map<std::vector<Id>, std::vector<double>> even_projections_;

  /// The present cell. It has `overlaps_` and a projection if it projects, and else `probes_`.
  Face cell_;
  bool projects_ = false;
  std::vector<CellSource> sources_;
  std::vector<const std::vector<Probe>*> probes_;
  std::vector<const Overlap*> overlaps_;
  std::vector<double> densities_;
  std::vector<double> own_projection_;
  Row<const double> projection_;

  std::vector<BasisSample> room_;
  std::vector<DofTerm> terms_;
};

} // namespace

void check_components(const DofMap& from, const DofMap& to) {
  const auto holds_a_vector = [](const DofMap& map) {
    const int width = data_of(map)->num_components;
    return layout_type(map).is_vector()
               ? width == 1
               : num_ambient_dims(data_of(map)->complex) <= width && width <= 3;
  };
  const int old_width = data_of(from)->num_components;
  const int new_width = data_of(to)->num_components;
  if (needs_space(from, to) ? !holds_a_vector(from) || !holds_a_vector(to) : old_width != new_width)
    throw ArgumentError(
        message("transfer cannot take ", layout_name(layout_type(from)), " with num_components ",
                old_width, " to ", layout_name(layout_type(to)), " with num_components ", new_width,
                ": both must have as many components, or both hold one field of vectors"));
}

void transfer_cells(const CellSources& sources, const DofMap& from, const DofMap& to,
                    Row<const Id> firsts, Span cells, const TakeTerms& take) {
  CellTransfer local(sources, from, to);
  const Table dofs = face_dofs(to, num_dims(data_of(to)->complex));
  const Id width = data_of(to)->num_components;
  for (std::size_t cell = cells.first; cell < cells.last; ++cell) {
    const Row<const Id> row = dofs[cell];
    const Id start = dofs.offsets()[cell];
    bool is_there = false;
    for (Id i = 0; std::cmp_less(i * width, row.size()); ++i) {
      const Id dof = row[i * width];
      if (firsts[dof / width] != start + (i * width)) continue;
      if (!std::exchange(is_there, true)) local.move_to(static_cast<Id>(cell));
      for (Id k = 0; k < width; ++k) take(dof + k, local.terms_of(i, k));
    }
  }
}

} // namespace faceplex::detail
