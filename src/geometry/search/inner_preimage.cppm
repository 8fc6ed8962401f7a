export module faceplex.geometry.inner_preimage;

import faceplex.std;
import faceplex.geometry;

extern "C++" {
export namespace faceplex::detail {

/// The `xi` of `map_to_reference` if that is inside. It spends no time on finding one outside.
std::optional<Point> inner_preimage(const Face& face, const Point& x);

} // namespace faceplex::detail
}
