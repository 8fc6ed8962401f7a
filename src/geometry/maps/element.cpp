import faceplex.std;
import faceplex.topology;
import faceplex.reference.basis;
import faceplex.geometry.element;

namespace faceplex::detail {

Point Element::offset(const Point& xi) const {
  PerNode<double> functions;
  evaluate_basis(*space_, xi, functions);
  return offset_from([&](std::size_t i) { return functions[i]; });
}

Matrix Element::jacobian(const Point& xi) const {
  if (is_affine(*space_)) {
    Matrix edges{{}, ambient_dims_, space_->dim};
    const double scale = space_->shape == Shape::segment ? 0.5 : 1;
    for (std::size_t j = 1; j < size(); ++j)
      edges.columns[j - 1] = scale * ((*this)[j] - (*this)[0]);
    return edges;
  }
  PerNode<Dual> functions;
  evaluate_basis(*space_, xi, functions);
  return jacobian_from([&](std::size_t i) -> const Point& { return functions[i].gradient; });
}

Samples::Samples(const SpaceData& space, Row<const Point> points)
    : points_(points.begin(), points.end()) {
  constexpr std::size_t max_entries = std::size_t{1} << 21U;
  if (points.size() * space.coordinates.size() <= max_entries)
    table_ = tabulate(ReferenceSpace(space), points);
}

} // namespace faceplex::detail
