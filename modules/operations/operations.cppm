/// What makes a mesh, or judges one.
export module faceplex.operations;

export import faceplex.geometry;
export import :adapt;
export import :derived_mesh;
export import :diagnose;
export import :generators;
export import :lagrange_mesh;
export import :orientation;
export import :renumber;
export import :split;
