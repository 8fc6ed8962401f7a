/// What the benchmarks share.
export module bench_support;

export import :arrays;
export import :honeycomb;
export import :jobs;
export import :loops;
export import :meshes;
export import :meters;
