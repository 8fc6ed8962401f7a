/// Functions on the unknowns of a `DofMap`. A *solution* is an array with a value for each unknown.
///
/// These calls know the bases of the four standard layouts, on all shapes but polygons and
/// polyhedra. On pyramids, those of Nedelec and of Raviart and Thomas have order 1 only. Anything
/// else throws `ArgumentError`, as does a solution of the wrong size.
export module faceplex.solutions;

export import faceplex.operations;
export import :assembly;
export import :basis;
export import :solution_fields;
