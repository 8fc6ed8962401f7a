/// What the geometric calls work out for each other.
export module faceplex.geometry.maps;

import faceplex.std;
import faceplex.geometry;
import faceplex.reference.shapes;
import faceplex.geometry.element;

extern "C++" {
export namespace faceplex::detail {

/// The integral of `exterior_product` over the element, which may be a polygon or polyhedron.
Point oriented_measure(const Element& element);

/// Whether this is a polygon, or a four-node quadrilateral that is flat or has a corner pointing
/// inwards. The bilinear map then adds nothing to the polygon, or covers points outside it.
bool is_plain_polygon(const Element& element);

/// What Newton's method finds from the centre of the face, which may miss a point inside it.
Preimage first_preimage(const Face& face, const Point& x);

/// The map into the reference cell of `high` from that of the face which is glued to `local`.
AffineMap parametrisation(const Face& high, const GluedFace& local);

/// Takes `u` from the reference cell of such a face into that of `local`.
Point to_local_face(const LocalFace& local, int permutation_id, const Point& u);

} // namespace faceplex::detail
}
