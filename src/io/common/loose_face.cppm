/// Faces whose shape follows from their nodes: collapsed cells and polyhedra.
export module faceplex.io.loose_face;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex::io {

/// A face that is in no mesh yet.
struct LooseFace {
  ReferenceSpace space;
  std::vector<Id> nodes;
};

/// The polyhedron with these loops of nodes as its faces. Its nodes come in the order of `listed`
/// if that holds just them, and else ascend. Throws `ArgumentError` unless the loops close up.
LooseFace polyhedron_from(JaggedArray<Id> loops, Row<const Id> listed = {});

/// A multiple of the volume that the local faces enclose: negative if they point inward.
double signed_volume(const ReferenceSpace& space, Row<const Id> cell, Row<const Point> points);

/// `polyhedron_from`, wound so that its volume is positive.
LooseFace positive_polyhedron(JaggedArray<Id> loops, Row<const Point> points,
                              Row<const Id> listed = {});

/// The shape that a linear face with repeated nodes really has, with the same orientation. Nothing
/// if it repeats no node, or if what is left is no face of the same dimension.
std::optional<LooseFace> collapsed(const ReferenceSpace& space, Row<const Id> nodes);

/// A local face of an element with these nodes; nothing if it has collapsed to a lower dimension.
std::optional<LooseFace> side_of(Row<const Id> element, const LocalFace& local);

} // namespace faceplex::io
}
