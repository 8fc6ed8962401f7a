/// Meshes and oracles for the tests. They use only the public API.
export module test_support;

export import :errors;
export import :mesh_tools;
export import :meshes;
export import :oracle;
export import :validator;
