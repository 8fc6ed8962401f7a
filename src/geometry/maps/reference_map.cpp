#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.reference.basis;
import faceplex.reference.shapes;
import faceplex.topology.pieces;
import faceplex.geometry.element;
import faceplex.geometry.maps;

namespace faceplex::detail {

AffineMap parametrisation(const Face& high, const GluedFace& local) {
  const int permutation = permutation_id(high, local);
  if (permutation < piece_step) return parametrisation(local, permutation);
  const SpaceData& own = *data_of(local).space;
  assert(own.num_vertices <= 4 && "only edges, triangles and quadrilaterals have pieces");
  std::array<Point, 4> corners{};
  for (std::size_t i = 0; std::cmp_less(i, own.num_vertices); ++i)
    corners[i] = map_to_parent(local, to_local_face(local, permutation, own.coordinates[i]));
  return affine_map(own.shape, corners);
}

Point to_local_face(const LocalFace& local, int permutation_id, const Point& u) {
  const SpaceData& own = *data_of(local).space;
  assert(permutation_id >= 0);
  check_has_map(own);
  const Point turned = affine_map(own.shape, own.coordinates,
                                  permutation_row(local, permutation_id % piece_step))(u);
  return permutation_id < piece_step ? turned : to_piece(own, piece_of(permutation_id), turned);
}

} // namespace faceplex::detail

namespace faceplex {

Point map_to_physical(const Face& face, const Point& xi) {
  const detail::Element element(face);
  return element.origin() + element.offset(xi);
}

Matrix jacobian(const Face& face, const Point& xi) { return detail::Element(face).jacobian(xi); }

Point glue_map(const Face& high, const Face& low, const Point& u) {
  return detail::parametrisation(high, local_face(high, low))(u);
}

Point glue_map(const FaceAround& high, const Face& low, const Point& u) {
  return detail::parametrisation(high, local_face(high, low))(u);
}

} // namespace faceplex
