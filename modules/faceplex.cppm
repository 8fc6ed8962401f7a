/// The topology of finite element meshes: which faces exist, which touch, and how they are glued.
export module faceplex;

export import faceplex.base;
export import faceplex.reference;
export import faceplex.mesh;
export import faceplex.topology;
export import faceplex.geometry;
export import faceplex.operations;
export import faceplex.solutions;
