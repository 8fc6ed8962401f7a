/// Every operation on every kind of mesh leaves a whole complex.
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import connectivity_fixtures;
import test_support;

namespace fp = faceplex;
using namespace test;
using fp::Id;

namespace {

using Operation = std::function<fp::Mesh(const fp::Mesh&)>;

bool is_even(fp::Face face) { return id(face) % 2 == 0; }

std::vector<std::pair<std::string, Operation>> operations() {
  using M = const fp::Mesh&;
  return {{"complexify", [](M mesh) { return fp::complexify(mesh); }},
          {"renumber", [](M mesh) { return fp::renumber(mesh); }},
          {"orient", [](M mesh) { return fp::orient(mesh, fp::Periodicity::ignored); }},
          {"refine", [](M mesh) { return fp::refine(mesh); }},
          {"simplexify", [](M mesh) { return fp::simplexify(mesh); }},
          {"lagrange_mesh", [](M mesh) { return fp::lagrange_mesh(mesh, 3); }},
          {"merge_nodes", [](M mesh) { return fp::merge_nodes(mesh, 1e-9); }},
          {"drop_unused_nodes", [](M mesh) { return fp::drop_unused_nodes(mesh); }},
          {"submesh", [](M mesh) { return fp::submesh(mesh, fp::num_dims(mesh), is_even); }},
          {"submesh of facets",
           [](M mesh) { return fp::submesh(mesh, fp::num_dims(mesh) - 1, is_even); }},
          {"mesh_parts", [](M mesh) { return fp::create_mesh(fp::mesh_parts(mesh)); }},
          {"adapt", [](M mesh) { return fp::adapt(fp::adaptive_mesh(mesh), {.refine = {0}}); }}};
}

} // namespace

TEST_CASE("every operation gives a valid complex") {
  std::vector<NamedMesh> meshes = turned_complexes();
  meshes.push_back({"attachments", solid_with_attachments(2)});
  for (const auto& [kind, mesh] : meshes)
    for (const auto& [name, operation] : operations()) {
      CAPTURE(kind, name);
      CHECK(first_violation(operation(with_thirds(mesh))) == "");
    }
}

TEST_CASE("the validator names what is wrong") {
  const auto triangle = fp::lagrange_space(fp::Shape::triangle, 2);
  const fp::Mesh torn = fp::create_chain(std::vector<fp::Point>(10),
                                         {{0, 1, 2, 3, 4, 5}, {1, 0, 6, 7, 8, 9}}, triangle);
  CHECK(first_violation(torn).find("not conforming") != std::string::npos);
}

TEST_CASE("a mesh that is assigned through a Mesh& is checked before it is used") {
  const fp::Mesh plain = fp::cartesian_mesh({0, 1, 0, 1}, {3, 3}, {.complexify = false});
  const fp::Mesh small = fp::cartesian_mesh({0, 1, 0, 1}, {1, 1});
  const auto assign = [](fp::Mesh& to, const fp::Mesh& from) { to = from; };

  fp::Topology T = fp::topology(small);
  assign(T, plain);
  CHECK(refusal<fp::MeshError>([&] { return fp::face_incidence(T, 2, 1); }, {"complexify"}) ==
        "ok");
  assign(T, fp::create_mesh(fp::mesh_parts(fp::complexify(plain))));
  CHECK(fp::face_incidence(T, 1, 2).size() == 24);

  fp::DerivedMesh fine = fp::refine(small);
  assign(fine, fp::orient(fp::with_group(fine, 2, "first", {0})));
  CHECK(list(fp::parent_faces(fine, 2)) == IdList{0, 0, 0, 0});
  assign(fine, plain);
  CHECK(refusal([&] { return fp::parent_faces(fine, 2); }, {"assigned"}) == "ok");
  CHECK(refusal([&] { return fp::transfer(fine, {1, 2, 3, 4}); }, {"assigned"}) == "ok");

  fp::AdaptiveMesh adaptive = fp::adaptive_mesh(small);
  static_cast<fp::DerivedMesh&>(adaptive) = fp::refine(small);
  CHECK(refusal([&] { return fp::cell_levels(adaptive); }, {"assigned"}) == "ok");
}
