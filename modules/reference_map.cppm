/// The map from a face's reference cell into space: the sum of its nodes' positions, each weighted
/// by its shape function. Nothing here allocates once a space has been used.
///
/// Polygons and polyhedra have no such map, and throw `ArgumentError`.
export module faceplex:reference_map;

import :point;
import :reference_space;
import :face;
import :matrix;

export namespace faceplex {

/// The image of the reference point `xi`.
[[nodiscard]] Point map_to_physical(const Face& face, const Point& xi);

/// `J(i, j)` is the derivative of coordinate `i` of that image by `xi[j]`. There is a row for each
/// ambient dimension and a column for each dimension of the face.
[[nodiscard]] Matrix jacobian(const Face& face, const Point& xi);

} // namespace faceplex
