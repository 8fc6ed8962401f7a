// Each operation at two sizes ten times apart. Linear growth shows as equal items_per_second.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <benchmark/benchmark.h>

import faceplex;

namespace fp = faceplex;
using fp::Id;
using fp::Mesh;
using fp::Point;

namespace {

/// A mesh of about `size` cells, not yet a face complex.
using Family = Mesh (*)(Id size);

Mesh box(Id size, bool simplexify) {
  return fp::cartesian_mesh(
      {0, 1, 0, 1, 0, 1}, {20, 20, size / (simplexify ? 2400 : 400)},
      {.simplexify = simplexify, .periodic = {true, true, false}, .complexify = false});
}
Mesh tetrahedra(Id size) { return box(size, true); }
Mesh hexahedra(Id size) { return box(size, false); }

/// Triangles with nodes of their own, or with shared ones, on a cone with its tip at node 0.
Mesh cone(Id size, bool loose) {
  std::vector<Point> points{{0, 0, 1}};
  fp::JaggedArray<Id> cells;
  for (Id i = 0; i < size; ++i) {
    const double angle = 2 * std::numbers::pi * i / size;
    points.push_back({std::cos(angle), std::sin(angle), 0});
    cells.push_back({0, 1 + i, 1 + ((i + 1) % size)});
  }
  if (!loose) return fp::create_chain(points, cells, fp::polygon_space(3));
  std::vector<Point> own;
  for (Id& node : cells.values())
    own.push_back(points[static_cast<std::size_t>(std::exchange(node, Id(own.size())))]);
  return fp::create_chain(own, cells, fp::polygon_space(3));
}
Mesh fan(Id size) { return cone(size, false); }
Mesh loose_fan(Id size) { return cone(size, true); }

/// Triangles that all share one edge.
Mesh book(Id size) {
  fp::MeshParts parts = fp::mesh_parts(fan(size));
  parts.points.coordinates.push_back({0, 0, -1});
  for (const auto cell : parts.faces[2].nodes) cell[2] = size + 1;
  return fp::create_mesh(std::move(parts));
}

/// A strip that is all boundary, with cells that shrink by twelve orders of magnitude.
Mesh graded(Id size) {
  fp::MeshParts parts =
      fp::mesh_parts(fp::cartesian_mesh({-12, 0, 1, 2}, {size, 1}, {.complexify = false}));
  for (Point& p : parts.points.coordinates) p = std::pow(10.0, p[0]) * Point{1, p[1], 0};
  return fp::create_mesh(std::move(parts));
}

/// A column of hexagonal prisms, each of which numbers its vertices in its own way.
Mesh polyhedra(Id size) {
  std::vector<Point> points;
  for (Id i = 0; i < 6 * (size + 1); ++i) {
    const double angle = std::numbers::pi * (i % 6) / 3;
    points.push_back({std::cos(angle), std::sin(angle), std::floor(i / 6.0)});
  }
  fp::JaggedArray<Id> prism{{5, 4, 3, 2, 1, 0}, {6, 7, 8, 9, 10, 11}};
  for (Id i = 0; i < 6; ++i) prism.push_back({i, (i + 1) % 6, 6 + ((i + 1) % 6), 6 + i});

  std::mt19937 random(1);
  std::vector<Id> numbers(12);
  std::iota(numbers.begin(), numbers.end(), 0);
  fp::FaceBlock cells;
  for (Id cell = 0; cell < size; ++cell) {
    std::shuffle(numbers.begin(), numbers.end(), random);
    fp::JaggedArray<Id> faces = prism;
    for (Id& vertex : faces.values()) vertex = numbers[static_cast<std::size_t>(vertex)];
    cells.spaces.push_back(fp::polyhedron_space(faces));
    cells.reference_ids.push_back(cell);
    cells.nodes.push_back(numbers);
    for (Id next = 6 * cell; const Id number : numbers) cells.nodes[cell][number] = next++;
  }
  return fp::create_mesh(std::move(points), {std::move(cells)});
}

/// Builds the incidence tables that the operations start from.
fp::Topology prepared(const Mesh& mesh) {
  const fp::Topology T = fp::topology(fp::complexify(mesh));
  for (int from = 0; from <= fp::num_dims(T); ++from)
    for (int to = 0; to <= fp::num_dims(T); ++to)
      benchmark::DoNotOptimize(fp::face_incidence(T, from, to));
  return T;
}

void add(const std::string& name, const std::function<void(benchmark::State&, Id)>& body) {
  benchmark::RegisterBenchmark(("connectivity/" + name).c_str(),
                               [body](benchmark::State& state) {
                                 body(state, static_cast<Id>(state.range(0)));
                                 state.SetItemsProcessed(state.iterations() * state.range(0));
                               })
      ->Arg(12'000)
      ->Arg(120'000)
      ->UseRealTime()
      ->Unit(benchmark::kMillisecond);
}

template <class Operation>
void add(const std::string& name, Family family, Operation operation) {
  add(name, [=](benchmark::State& state, Id size) {
    const fp::Topology T = prepared(family(size));
    for ([[maybe_unused]] auto iteration : state) {
      // A mesh with new groups shares the incidence tables, but nothing that is derived from them.
      state.PauseTiming();
      const fp::Topology fresh = fp::topology(fp::with_groups(T, {}));
      state.ResumeTiming();
      benchmark::DoNotOptimize(operation(fresh));
    }
  });
}

bool is_even(fp::Face face) { return id(face) % 2 == 0; }

using T = const fp::Topology&;

void add_relations() {
  add("face_neighbors", tetrahedra, [](T t) { return fp::face_neighbors(t, 3); });
  add("face_neighbors_via_vertices", tetrahedra, [](T t) { return fp::face_neighbors(t, 3, 0); });
  add("face_neighbors/fan", fan, [](T t) { return fp::face_neighbors(t, 0); });
  add("node_neighbors", tetrahedra, [](T t) { return fp::node_neighbors(t); });
  add("node_faces", tetrahedra, [](T t) { return fp::node_faces(t, 3); });
  add("node_graph", tetrahedra, [](T t) { return fp::node_graph(t); });
  add("node_graph/fan", fan, [](T t) { return fp::node_graph(t); });
  add("connected_components", tetrahedra, [](T t) { return fp::connected_components(t); });
  add("connected_components/book", book, [](T t) { return fp::connected_components(t); });
  add("boundary", tetrahedra, [](T t) { return fp::boundary(t); });
  add("skeleton", tetrahedra, [](T t) { return fp::skeleton(t); });
  add("boundary_of_cells", tetrahedra, [](T t) { return fp::boundary(t, is_even); });
  add("interface_between", tetrahedra,
      [](T t) { return fp::interface_between(t, is_even, "interior"); });
  add("closure", tetrahedra, [](T t) { return fp::closure(t, 3, is_even); });
  add("with_group", tetrahedra, [](T t) { return fp::with_group(t, 3, "even", is_even); });
}

void add_periodic() {
  add("periodic_faces", tetrahedra, [](T t) { return fp::periodic_faces(t, 2); });
  add("each_periodic_face_around", tetrahedra,
      [](T t) { return fp::each_periodic_face_around(fp::each_face(t, 2)[0], 3); });
  add("with_periodic_nodes", tetrahedra, [](T t) {
    const fp::PeriodicLink& link = fp::periodic_links(t)[0];
    return fp::with_periodic_nodes(t, link.copies, link.originals);
  });
  add("with_periodic_facets", tetrahedra, [](T t) {
    return fp::with_periodic_facets(t, "xmax", "xmin", [](Point p) { return p + Point{1, 0, 0}; });
  });
}

void add_operations() {
  add("submesh", tetrahedra, [](T t) { return fp::submesh(t, 3, is_even); });
  add("simplexify", hexahedra, [](T t) { return fp::simplexify(t); });
  add("refine", tetrahedra, [](T t) { return fp::refine(t); });
  add("orient", tetrahedra, [](T t) { return fp::orient(t); });
  add("orient/book", book, [](T t) { return fp::orient(t); });
  add("merge_nodes/loose_fan", loose_fan, [](T t) { return fp::merge_nodes(t, 1e-9); });
  const auto diagnose = [](T t) { return fp::diagnose(t); };
  add("diagnose", tetrahedra, diagnose);
  add("diagnose/loose_fan", loose_fan, diagnose);
  add("diagnose/book", book, diagnose);
  add("diagnose/graded", graded, diagnose);
  add("diagnose/polyhedra", polyhedra, diagnose);
  add("moebius_strip", [](benchmark::State& state, Id size) {
    for ([[maybe_unused]] auto iteration : state)
      benchmark::DoNotOptimize(fp::moebius_strip({size / 10, 10}));
  });
  // From the face lists to every incidence table, with hexahedra to compare with.
  for (const auto& [name, family] : {std::pair("polyhedra", &polyhedra), {"hexahedra", &hexahedra}})
    add(std::string("all_tables/") + name, [family](benchmark::State& state, Id size) {
      for ([[maybe_unused]] auto iteration : state)
        benchmark::DoNotOptimize(prepared(family(size)));
    });
}

[[maybe_unused]] const bool registered = (add_relations(), add_periodic(), add_operations(), true);

} // namespace
