/// The batched kernel. Each lane of a vector holds one cell, so the table needs no rearranging and
/// no lane idles however few the points are.
export module faceplex.geometry.batch_kernel;

import faceplex.std;
import faceplex.geometry;
import faceplex.base.parallel;
import faceplex.geometry.element;
import faceplex.geometry.facet_normal;

extern "C++" {
export namespace faceplex::detail {

/// A call of `evaluate_geometry` whose sizes have been checked.
struct Batch {
  AnyFaces cells;
  const Tabulation* table;
  GeometryBuffers out;
  /// Those of `table->local`.
  Matrix reference_tangents;
  int ambient_dims;
};

[[noreturn]] void throw_not_in_batch(const Batch& batch, const Face& cell);

/// GCC 12 drops a `vector_size` that depends on a template parameter from an alias.
template <std::size_t Width>
struct DoubleLanes {
  // NOLINTNEXTLINE(modernize-use-using)
  typedef double Type __attribute__((vector_size(Width * sizeof(double))));
};

/// All members are inlined into their caller, and so are compiled for its instruction set.
template <std::size_t Width, std::size_t Dim>
class Kernel {
public:
  [[gnu::always_inline]] inline explicit Kernel(const Batch& batch)
      : batch_(batch), space_(&data_of(batch.table->space)), num_nodes_(space_->coordinates.size()),
        num_points_(batch.table->points.size()), many_(num_nodes_ > few_.size() ? num_nodes_ : 0),
        nodes_(many_.empty() ? few_.data() : many_.data()) {}

  [[gnu::always_inline]] inline void run(Span span) {
    const GeometryBuffers& out = batch_.out;
    const bool along_local_face =
        !out.tangents.empty() || !out.normals.empty() || !out.unit_normals.empty();
    const bool derivatives =
        along_local_face || !out.jacobians.empty() || !out.determinants.empty();
    for (std::size_t first = span.first; first < span.last; first += Width) {
      const std::size_t count = std::min(Width, span.last - first);
      gather(first, count);
      for (std::size_t q = 0; q < num_points_; ++q) {
        const std::size_t entry = (first * num_points_) + q;
        if (!out.points.empty()) store_points(q, entry, count);
        if (!derivatives) continue;
        sum_jacobians(q);
        if (!out.jacobians.empty()) store_jacobians(entry, count);
        if (!out.determinants.empty()) store_determinants(entry, count);
        if (along_local_face)
          for (std::size_t lane = 0; lane < count; ++lane)
            store_normals(lane, entry + (lane * num_points_));
      }
    }
  }

private:
  using Lanes = DoubleLanes<Width>::Type;

  /// A point for each lane. The alignment of `Lanes` itself depends on the instruction set.
  struct alignas(sizeof(Lanes)) Points {
    Lanes x;
    Lanes y;
    Lanes z;

    [[gnu::always_inline]] inline void add(double factor, const Points& other) {
      x += factor * other.x;
      y += factor * other.y;
      z += factor * other.z;
    }
    [[gnu::always_inline]] inline Point operator[](std::size_t lane) const {
      return {x[lane], y[lane], z[lane]};
    }
  };

  /// Loads the nodes, all but the first as offsets from it. Spare lanes repeat the last cell.
  [[gnu::always_inline]] inline void gather(std::size_t first, std::size_t count) {
    std::array<const Id*, Width> ids;
    std::array<const Point*, Width> points;
    for (std::size_t lane = 0; lane < Width; ++lane) {
      const Face cell = batch_.cells.at(batch_.cells.first, first + std::min(lane, count - 1));
      if (data_of(reference_space(cell)) != *space_ ||
          set_of(cell).ambient_dims != batch_.ambient_dims)
        throw_not_in_batch(batch_, cell);
      cells_[lane] = cell;
      ids[lane] = nodes(cell).data();
      points[lane] = set_of(cell).points;
    }
    for (std::size_t i = 0; i < num_nodes_; ++i) {
      Points node{};
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < Width; ++lane) {
        const Point& p = points[lane][ids[lane][i]];
        node.x[lane] = p[0];
        node.y[lane] = p[1];
        node.z[lane] = p[2];
      }
      if (i > 0) node.add(-1, nodes_[0]);
      nodes_[i] = node;
    }
  }

  [[gnu::always_inline]] inline void store_points(std::size_t q, std::size_t entry,
                                                  std::size_t count) const {
    const double* values = batch_.table->values.values().data() + (q * num_nodes_);
    Points sum{};
    for (std::size_t i = 1; i < num_nodes_; ++i) sum.add(values[i], nodes_[i]);
    sum.add(1, nodes_[0]);
    for (std::size_t lane = 0; lane < count; ++lane)
      batch_.out.points[entry + (lane * num_points_)] = sum[lane];
  }

  [[gnu::always_inline]] inline void sum_jacobians(std::size_t q) {
    const Point* gradients = batch_.table->gradients.values().data() + (q * num_nodes_);
    std::array<Points, 3> sums{};
    for (std::size_t i = 1; i < num_nodes_; ++i)
#pragma GCC unroll 8
      for (std::size_t j = 0; j != Dim; ++j) sums[j].add(gradients[i][j], nodes_[i]);
    columns_ = sums;
  }

  [[nodiscard, gnu::always_inline]] inline Matrix jacobian(std::size_t lane) const {
    return {{columns_[0][lane], columns_[1][lane], columns_[2][lane]}, batch_.ambient_dims, Dim};
  }

  [[gnu::always_inline]] inline void store_jacobians(std::size_t entry, std::size_t count) const {
    Matrix* first = &batch_.out.jacobians[entry];
    for (std::size_t lane = 0; lane < count; ++lane) first[lane * num_points_] = jacobian(lane);
  }

  [[gnu::always_inline]] inline void store_determinants(std::size_t entry,
                                                        std::size_t count) const {
    double* first = &batch_.out.determinants[entry];
    if constexpr (Dim == 3) {
      const auto& [a, b, c] = columns_;
      const Lanes volumes = (((a.y * b.z) - (a.z * b.y)) * c.x) +
                            (((a.z * b.x) - (a.x * b.z)) * c.y) +
                            (((a.x * b.y) - (a.y * b.x)) * c.z);
      for (std::size_t lane = 0; lane < count; ++lane) first[lane * num_points_] = volumes[lane];
    } else {
      for (std::size_t lane = 0; lane < count; ++lane)
        first[lane * num_points_] = determinant(jacobian(lane));
    }
  }

  [[gnu::always_inline]] inline void store_normals(std::size_t lane, std::size_t entry) const {
    const GeometryBuffers& out = batch_.out;
    const Matrix whole = jacobian(lane);
    const Matrix along = whole * batch_.reference_tangents;
    if (!out.tangents.empty()) out.tangents[entry] = along;
    if (out.normals.empty() && out.unit_normals.empty()) return;

    Point n{};
    double outward = 1;
    const int local = id(batch_.table->local);
    if (along.num_columns == whole.num_columns) {
      n = own_normal(whole);
    } else if (whole.num_rows == whole.num_columns) {
      n = facet_normal(along, positive_product(Dim), local);
      outward = sign(determinant(whole));
    } else {
      n = facet_normal(along, direction(exterior_product(whole), cells_[lane]), local);
    }
    if (!out.normals.empty()) out.normals[entry] = n;
    if (!out.unit_normals.empty()) out.unit_normals[entry] = direction(outward * n, cells_[lane]);
  }

  /// The nodes of cells up to order 4 fit on the stack.
  std::array<Points, 125> few_;
  std::array<Points, 3> columns_;
  std::array<Face, Width> cells_;
  Batch batch_;
  const SpaceData* space_;
  std::size_t num_nodes_;
  std::size_t num_points_;
  std::vector<Points> many_;
  Points* nodes_;
};

template <std::size_t Width>
[[gnu::always_inline]] inline void run_kernel(const Batch& batch, Span span) {
  switch (num_dims(batch.table->space)) {
  case 0: return Kernel<Width, 0>(batch).run(span);
  case 1: return Kernel<Width, 1>(batch).run(span);
  case 2: return Kernel<Width, 2>(batch).run(span);
  default: return Kernel<Width, 3>(batch).run(span);
  }
}

} // namespace faceplex::detail
}
