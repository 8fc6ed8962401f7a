/// A `BasisTable` has the element and the cell's shape functions at fixed reference points. Moving
/// to a cell takes the Jacobians from the second, and with them maps the first into space.
#include <cassert>

import faceplex.std;
import faceplex.solutions;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.reference.basis;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.geometry.element;
import faceplex.geometry.maps;
import faceplex.solutions.cell_work;
import faceplex.solutions.piola;

namespace faceplex::detail {

struct BasisTable {
  Tabulation geometry;
  /// The number of functions, without their components.
  std::size_t size = 0;
  /// By point and function.
  std::vector<Point> vectors{};
  std::vector<Point> derivatives{};
  /// For scalar elements these need no map, and so are by point, function and component. So are
  /// `vectors` then.
  std::vector<double> values{};
  /// Empty if the points are no quadrature.
  Row<const double> weights{};
  /// On a facet: its tangents and its outward normal, in the reference cell.
  bool is_on_facet = false;
  Matrix tangents{};
  Point normal{};
};

CellWork::CellWork(const DofMap& of, int quadrature_degree)
    : map(of), frames(&dof_frames(of, num_dims(data_of(of)->complex))), degree(quadrature_degree) {}

namespace {

bool is_vector_of_scalars(const DofFrames& frames) {
  return !frames.type().is_vector() && (frames.width() == 2 || frames.width() == 3);
}

Point unit_vector(std::size_t axis) {
  Point unit{};
  unit[axis] = 1;
  return unit;
}

BasisTable make_table(const DofFrames& frames, const ReferenceSpace& space, List<Point> points) {
  const FiniteElement& element = finite_element(frames.type(), shape(space));
  BasisTable table{tabulate(space, std::move(points)), element.size()};
  std::vector<BasisSample> room;
  for (const Point& xi : table.geometry.points)
    for (const BasisSample& sample : element.evaluate(xi, room)) {
      table.derivatives.push_back(sample.derivative);
      if (frames.type().is_vector()) {
        table.vectors.push_back(sample.value);
        continue;
      }
      for (std::size_t k = 0; std::cmp_less(k, frames.width()); ++k) {
        table.values.push_back(sample.value[0]);
        if (is_vector_of_scalars(frames)) table.vectors.push_back(sample.value[0] * unit_vector(k));
      }
    }
  return table;
}

/// The table of a cell or, with `local`, of a facet that is glued to it.
const BasisTable& table_for(CellWork& work, const Face& cell, const GluedFace* local) {
  const ReferenceSpace& space = reference_space(cell);
  if (shape(space) >= Shape::polygon) finite_element(work.frames->type(), shape(space));
  // There are at most 6 local facets, and the permutation ids stay below 17 * piece_step.
  const int seat = local != nullptr ? 1 + id(*local) + (8 * permutation_id(cell, *local)) : 0;
  const int key = (data_of(space).index * 256 * piece_step) + seat;
  if (key == work.last.key) return *work.last.table;
  auto known = std::ranges::lower_bound(work.tables, key, {}, &CellWork::KnownTable::key);
  if (known == work.tables.end() || known->key != key) {
    const auto build = [&] {
      const Quadrature rule =
          quadrature(local != nullptr ? shape(*local) : shape(space), work.degree);
      List<Point> points = rule.points;
      const AffineMap into_cell = local != nullptr ? parametrisation(cell, *local) : AffineMap();
      if (local != nullptr)
        for (Point& u : points) u = into_cell(u);
      BasisTable table = make_table(*work.frames, space, std::move(points));
      table.weights = rule.weights;
      if (local != nullptr) {
        table.is_on_facet = true;
        table.tangents = {into_cell.axes, num_dims(cell), num_dims(*local)};
        table.normal = normal(*local);
      }
      return table;
    };
    constexpr CacheKey<BasisTable> name;
    const BasisTable& table = data_of(work.map)->cache.get(name, {key, work.degree}, build);
    known = work.tables.insert(known, {key, &table});
  }
  work.last = *known;
  return *known->table;
}

void check_cell(const CellWork& work, const Face& cell) {
  const Faces cells = work.frames->faces();
  if (!cells.empty() && &set_of(cell) == &set_of(cells[0])) return;
  const MeshData& own = *data_of(data_of(work.map)->complex);
  if (&set_of(cell).mesh->faces->given() != &own.faces->given())
    throw ArgumentError("the cell is not one of the mesh that the unknowns are on");
  if (num_dims(cell) != own.dim)
    throw ArgumentError(message("a basis belongs to a cell, and this is a face of dimension ",
                                num_dims(cell), " in a mesh of dimension ", own.dim,
                                ": for a facet, take one of each_cell_beside"));
}

[[noreturn]] void throw_degenerate(const Face& cell) {
  const Names names(*set_of(cell).mesh);
  throw MeshError(
      message(names.file(), names.face(num_dims(cell), static_cast<std::size_t>(id(cell))),
              " is degenerate, and has no basis there: its nodes are ", names.nodes(nodes(cell))));
}

template <class T>
T* room_for(std::vector<T>& values, std::size_t size) {
  if (values.size() < size) values.resize(size);
  return values.data();
}

/// Maps one table onto one cell, and points the views of a `CellValues` at the result.
class CellMapper {
public:
  CellMapper(CellValues& on, const BasisTable& table, const Face& cell)
      : on_(on), work_(work_of(on)), table_(table), cell_(cell), type_(work_.frames->type()),
        width_(static_cast<std::size_t>(work_.frames->width())),
        num_points_(table.geometry.points.size()) {
    on.dofs = work_.frames->dofs()[id(cell)];
    length_ = on.dofs.size();
    assert(length_ == 0 || length_ == table.size * width_);
  }

  void run() {
    set_views();
    const Element element(cell_);
    const bool is_constant = is_affine(element.space());
    const double* shapes = table_.geometry.values.values().data();
    const Point* slopes = table_.geometry.gradients.values().data();
    Piola piola;
    for (std::size_t q = 0; q < num_points_; ++q) {
      if (q == 0 || !is_constant) {
        piola = Piola(element.jacobian_from([=](std::size_t i) { return slopes[i]; }));
        if (!(std::abs(piola.determinant) > 0)) throw_degenerate(cell_);
      }
      if (!table_.weights.empty()) {
        work_.points[q] =
            element.origin() + element.offset_from([=](std::size_t i) { return shapes[i]; });
        weigh(q, piola);
      }
      if (length_ > 0 && type_.is_vector()) map_vectors(q, piola);
      if (length_ > 0 && !type_.is_vector()) map_scalars(q, piola.covariant);
      shapes += element.size();
      slopes += element.size();
    }
  }

private:
  template <class T>
  [[nodiscard]] PointTable<T> view(const T* values) const {
    return {{values, length_}, num_points_};
  }
  template <class T>
  [[nodiscard]] PointTable<T> view_of_room(std::vector<T>& values) const {
    return view<T>(room_for(values, num_points_ * length_));
  }

  void set_views() {
    on_.points = {room_for(work_.points, num_points_), num_points_};
    on_.weights = {room_for(work_.weights, num_points_), num_points_};
    on_.normals = {room_for(work_.normals, num_points_), table_.is_on_facet ? num_points_ : 0};
    const bool has_all = is_vector_of_scalars(*work_.frames);
    if (has_all || type_.kind == LayoutKind::nedelec) on_.curls = view_of_room(work_.curls);
    if (has_all || type_.kind == LayoutKind::raviart_thomas)
      on_.divergences = view_of_room(work_.divergences);
    if (!type_.is_vector()) {
      on_.values = view(table_.values.data());
      on_.gradients = view_of_room(work_.gradients);
      if (has_all) on_.vectors = view(table_.vectors.data());
      return;
    }
    on_.vectors = view_of_room(work_.vectors);
    DofMix* const mixes = room_for(work_.mixes, table_.size);
    for (Id i = 0; std::cmp_less(i, length_ / width_); ++i)
      mixes[i] = work_.frames->mix(id(cell_), Mixing::functions, i);
  }

  void weigh(std::size_t q, const Piola& piola) {
    if (!table_.is_on_facet) {
      work_.weights[q] = table_.weights[q] * std::abs(piola.determinant);
      return;
    }
    work_.weights[q] = table_.weights[q] * std::abs(determinant(piola.jacobian * table_.tangents));
    // The gradient of a function that grows outwards does so in a mirrored cell too.
    const Point outward = piola.covariant * table_.normal;
    work_.normals[q] = outward / norm(outward);
  }

  /// The matrix is a copy, which the writes cannot alias.
  void map_scalars(std::size_t q, Matrix covariant) {
    const Point* const in = table_.derivatives.data() + (q * table_.size);
    Point* const out = work_.gradients.data() + (q * length_);
    if (width_ == 1) {
      for (std::size_t i = 0; i < length_; ++i) out[i] = covariant * in[i];
      return;
    }
    for (std::size_t i = 0; i < table_.size; ++i)
      std::fill_n(out + (i * width_), width_, covariant * in[i]);
    if (width_ > 3) return;
    for (std::size_t i = 0; i < length_; i += width_)
      for (std::size_t k = 0; k < width_; ++k) {
        work_.divergences[(q * length_) + i + k] = out[i][k];
        work_.curls[(q * length_) + i + k] = cross(out[i], unit_vector(k));
      }
  }

  void map_vectors(std::size_t q, const Piola& piola) {
    const auto mixed = [&](const std::vector<Point>& local, std::size_t i) {
      const DofMix& mix = work_.mixes[i];
      const Point* const in = local.data() + (q * table_.size) + mix.first;
      return mix.next_weight == 0 ? mix.weight * in[0]
                                  : (mix.weight * in[0]) + (mix.next_weight * in[1]);
    };
    const Matrix of_values = piola.of_values(type_.kind);
    const Matrix of_curls = piola.of_curls();
    for (std::size_t i = 0; i < table_.size; ++i) {
      const std::size_t first = (q * length_) + (i * width_);
      std::fill_n(work_.vectors.data() + first, width_, of_values * mixed(table_.vectors, i));
      const Point derivative = mixed(table_.derivatives, i);
      if (type_.kind == LayoutKind::nedelec) {
        std::fill_n(work_.curls.data() + first, width_, of_curls * derivative);
      } else {
        std::fill_n(work_.divergences.data() + first, width_, derivative[0] / piola.determinant);
      }
    }
  }

  CellValues& on_;
  CellWork& work_;
  const BasisTable& table_;
  Face cell_;
  LayoutType type_;
  std::size_t width_;
  std::size_t num_points_;
  /// Of a row: 0 if the cell is outside the map.
  std::size_t length_ = 0;
};

void move_to_facet(CellValues& on, const Face& cell, const GluedFace& local) {
  check_cell(work_of(on), cell);
  if (num_dims(local) + 1 != num_dims(cell))
    throw ArgumentError(message("reinit takes a facet of the cell, and got a face of dimension ",
                                num_dims(local), " of a cell of dimension ", num_dims(cell)));
  CellMapper(on, table_for(work_of(on), cell, &local), cell).run();
}

/// A solution at a point: the sum over one component's functions, or over all with `as_one`.
template <class T>
T sum_of_functions(const CellValues& on, const PointTable<T>& table, const char* what,
                   Row<const double> u, Subscript q, int component, bool as_one) {
  const CellWork& work = work_of(on);
  check_solution(work.map, u.size());
  if (on.weights.empty()) throw ArgumentError("the CellValues are on no cell yet: call reinit");
  const Id width = work.frames->width();
  if (table.empty())
    throw ArgumentError(message(layout_name(work.frames->type()), " with ", width,
                                width == 1 ? " component" : " components", " has no ", what));
  const Id step = as_one && !work.frames->type().is_vector() ? 1 : width;
  if (component < 0 || component >= step)
    throw ArgumentError(message("component ", component, " is out of range: the field has ", step));
  const Row<const T> functions = table[q];
  T sum{};
  for (Id i = component; std::cmp_less(i, functions.size()); i += step)
    sum += u[on.dofs[i]] * functions[i];
  return sum;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

using namespace detail;

CellValues::CellValues(const DofMap& map, int degree) {
  static_cast<void>(quadrature(Shape::vertex, degree));
  auto work = std::make_unique<CellWork>(map, degree);
  if (!hanging_dofs(map).empty()) work->constraints = dof_constraints(map);
  work_ = work.release();
}

CellValues::CellValues(const CellValues& other)
    : CellValues(other.work_->map, other.work_->degree) {}

CellValues& CellValues::operator=(const CellValues& other) {
  if (this == &other) return *this;
  CellValues copy(other);
  std::swap(work_, copy.work_);
  dofs = {};
  points = normals = {};
  weights = {};
  values = divergences = {};
  gradients = vectors = curls = {};
  return *this;
}

CellValues::~CellValues() { delete work_; }

void CellValues::reinit(const Face& cell) {
  check_cell(*work_, cell);
  CellMapper(*this, table_for(*work_, cell, nullptr), cell).run();
}

void CellValues::reinit(const Face& cell, const Face& facet) {
  move_to_facet(*this, cell, local_face(cell, facet));
}

void CellValues::reinit(const FaceAround& cell, const Face& facet) {
  move_to_facet(*this, cell, local_face(cell, facet));
}

double CellValues::value(FlatArray<const double> u, Subscript q, int component) const {
  return sum_of_functions(*this, values, "values", u.row(), q, component, false);
}

Point CellValues::gradient(FlatArray<const double> u, Subscript q, int component) const {
  return sum_of_functions(*this, gradients, "gradients", u.row(), q, component, false);
}

Point CellValues::vector(FlatArray<const double> u, Subscript q, int component) const {
  return sum_of_functions(*this, vectors, "vectors", u.row(), q, component, true);
}

Point CellValues::curl(FlatArray<const double> u, Subscript q, int component) const {
  return sum_of_functions(*this, curls, "curls", u.row(), q, component, true);
}

double CellValues::divergence(FlatArray<const double> u, Subscript q, int component) const {
  return sum_of_functions(*this, divergences, "divergences", u.row(), q, component, true);
}

Basis basis(const DofMap& map, const Face& cell, const ArrayArgument<Point>& points) {
  CellValues on(map, 0);
  check_cell(work_of(on), cell);
  const BasisTable table = make_table(*work_of(on).frames, reference_space(cell), points.row());
  CellMapper(on, table, cell).run();
  return {on.values, on.gradients, on.vectors, on.curls, on.divergences};
}

} // namespace faceplex
