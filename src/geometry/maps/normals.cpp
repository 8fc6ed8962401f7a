import faceplex.std;
import faceplex.geometry;
import faceplex.base.message;
import faceplex.reference.basis;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.pieces;
import faceplex.geometry.element;
import faceplex.geometry.facet_normal;
import faceplex.geometry.maps;

namespace faceplex::detail {
namespace {

/// A map restricts to each local face's own, so its nodes alone give its tangents.
Element local_element(const Face& cell, const LocalFace& local) {
  const SpaceData& space = data_of(reference_space(cell));
  const SpaceData& parent = parent_data_of(local);
  if (space != parent) throw_foreign(cell, local);
  return Element(cell).part(data_of(local));
}

bool fills_space(const Face& cell) { return num_dims(cell) == set_of(cell).ambient_dims; }

/// The `up` of `facet_normal`.
Point up_at(const Face& cell, const LocalFace& local, const Point& u) {
  if (fills_space(cell)) return positive_product(num_dims(cell));
  const Element element(cell);
  return direction(is_plain_polygon(element)
                       ? oriented_measure(element)
                       : exterior_product(element.jacobian(map_to_parent(local, u))),
                   cell);
}

/// 1 if `normal` points out of the cell, and -1 if into it.
double outward_sign(const Face& cell) {
  if (!fills_space(cell)) return 1;
  const Element element(cell);
  const double size = element.space().shape >= Shape::polygon
                          ? oriented_measure(element)[2]
                          : determinant(element.jacobian(centroid(reference_space(cell))));
  if (size == 0) throw_no_normal(cell);
  return sign(size);
}

Point on_local_face(const Face& cell, const GluedFace& local, const Point& u) {
  return to_local_face(local, permutation_id(cell, local), u);
}

Point glued_normal(const Face& cell, const GluedFace& local, const Point& u) {
  check_facet(local);
  const int piece = piece_of(permutation_id(cell, local));
  const double share = piece < 0 ? 1 : share_of(*data_of(local).space, piece);
  return share * normal(cell, local, on_local_face(cell, local, u));
}

Point glued_area(const Face& cell, const GluedFace& local) {
  if (permutation_id(cell, local) < piece_step) return vector_area(cell, local);
  const auto [points, weights] =
      quadrature(shape(local), fills_space(cell) ? 2 * order(reference_space(local)) : 39);
  Point sum{};
  for (std::size_t q = 0; q < points.size(); ++q)
    sum += weights[q] * glued_normal(cell, local, points[q]);
  return outward_sign(cell) * sum;
}

Point glued_unit_normal(const Face& cell, const GluedFace& local, const Point& u) {
  const bool constant = shape(cell) >= Shape::polygon;
  return unit_normal(cell, local, constant ? u : on_local_face(cell, local, u));
}

} // namespace

void check_facet(const LocalFace& local) {
  if (num_dims(local) + 1 != parent_data_of(local).dim)
    throw ArgumentError(message("a local face of dimension ", num_dims(local), " of a ",
                                name(parent_space(local)), " is no facet, and has no normal"));
}

void check_hypersurface(const Face& face) {
  if (num_dims(face) + 1 != set_of(face).ambient_dims)
    throw ArgumentError(message("a face of dimension ", num_dims(face), " in ",
                                set_of(face).ambient_dims, " dimensions has no normal of its own"));
}

void throw_no_normal(const Face& face) {
  const Names names(*set_of(face).mesh);
  throw MeshError(
      message(names.file(), names.face(num_dims(face), static_cast<std::size_t>(id(face))),
              " is degenerate, and has no normal there: its nodes are ", names.nodes(nodes(face))));
}

} // namespace faceplex::detail

namespace faceplex {

Matrix tangents(const LocalFace& local) {
  return {detail::parametrisation(local).axes, parent_data_of(local).dim, num_dims(local)};
}

Matrix tangents(const Face& cell, const LocalFace& local, const Point& u) {
  return detail::local_element(cell, local).jacobian(u);
}

Point normal(const LocalFace& local) {
  detail::check_facet(local);
  return detail::facet_normal(tangents(local), detail::positive_product(num_dims(local) + 1),
                              id(local));
}

Point normal(const Face& cell, const LocalFace& local, const Point& u) {
  detail::check_facet(local);
  const Matrix along = tangents(cell, local, u);
  return detail::facet_normal(along, detail::up_at(cell, local, u), id(local));
}

Point normal(const Face& cell, const Face& facet, const Point& u) {
  return detail::glued_normal(cell, local_face(cell, facet), u);
}

Point normal(const FaceAround& cell, const Face& facet, const Point& u) {
  return detail::glued_normal(cell, local_face(cell, facet), u);
}

Point normal(const Face& face, const Point& u) {
  detail::check_hypersurface(face);
  return detail::own_normal(jacobian(face, u));
}

Point unit_normal(const LocalFace& local) {
  const Point n = normal(local);
  return n / norm(n);
}

Point unit_normal(const Face& cell, const LocalFace& local, const Point& u) {
  return detail::direction(shape(cell) == Shape::polyhedron
                               ? vector_area(cell, local)
                               : detail::outward_sign(cell) * normal(cell, local, u),
                           cell);
}

Point unit_normal(const Face& cell, const Face& facet, const Point& u) {
  return detail::glued_unit_normal(cell, local_face(cell, facet), u);
}

Point unit_normal(const FaceAround& cell, const Face& facet, const Point& u) {
  return detail::glued_unit_normal(cell, local_face(cell, facet), u);
}

Point unit_normal(const Face& face, const Point& u) {
  detail::check_hypersurface(face);
  const detail::Element element(face);
  return detail::direction(is_plain_polygon(element) ? oriented_measure(element) : normal(face, u),
                           face);
}

Point vector_area(const Face& cell, const LocalFace& local) {
  detail::check_facet(local);
  const detail::Element facet = detail::local_element(cell, local);
  if (num_dims(cell) == 3) return detail::outward_sign(cell) * oriented_measure(facet);
  // Along the edge of a curved shell the normal is no polynomial.
  const bool flat = detail::fills_space(cell) || is_affine(data_of(reference_space(cell))) ||
                    is_plain_polygon(detail::Element(cell));
  const auto [points, weights] = quadrature(facet.space().shape, flat ? facet.space().order : 39);
  Point sum{};
  for (std::size_t q = 0; q < points.size(); ++q)
    sum += weights[q] * normal(cell, local, points[q]);
  return detail::outward_sign(cell) * sum;
}

Point vector_area(const Face& cell, const Face& facet) {
  return detail::glued_area(cell, local_face(cell, facet));
}

Point vector_area(const FaceAround& cell, const Face& facet) {
  return detail::glued_area(cell, local_face(cell, facet));
}

} // namespace faceplex
