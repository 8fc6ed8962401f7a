/// The frames in which a thin face has a thin box.
export module faceplex.geometry.face_frames;

import faceplex.std;
import faceplex.geometry;
import faceplex.base.box_frame;
import faceplex.geometry.element;

extern "C++" {
export namespace faceplex::detail {

/// A frame along the element, as `BoxItems::frame` asks for.
std::optional<BoxFrame> frame_along(const Element& element, int attempt);

/// A box that holds the coordinates of the whole element in any frame.
Box box_in(const BoxFrame& frame, const Element& element);

} // namespace faceplex::detail
}
