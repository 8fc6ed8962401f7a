/// What the benchmarks share.
export module bench_support;

export import :meshes;
