/// Face complexes, face views, selections, neighbours, regions and periodicity.
export module faceplex.topology;

export import faceplex.mesh;
export import :colors;
export import :dof_layout;
export import :dof_map;
export import :face;
export import :sized_face;
export import :incidence;
export import :local_faces;
export import :neighbors;
export import :periodic;
export import :regions;
export import :selection;
