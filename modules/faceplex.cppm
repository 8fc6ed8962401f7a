/// The topology of finite element meshes: which faces exist, which touch, and how they are glued.
export module faceplex;

export import :error;
export import :id;
export import :point;
export import :views;
export import :jagged_array;
export import :reference_space;
export import :mesh;
export import :topology;
export import :face;
export import :selection;
export import :periodic;
export import :local_faces;
export import :geometry;
export import :connectivity;
export import :generators;
export import :renumber;
