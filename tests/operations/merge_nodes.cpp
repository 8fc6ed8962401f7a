#include <cmath>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>

import faceplex;
import test_support;
import connectivity_fixtures;

namespace fp = faceplex;
using fp::FaultKind;
using fp::Id;
using fp::Point;
using test::IdList;
using test::refusal;

namespace {

/// Every cell with nodes of its own, each moved by less than `noise`.
fp::Mesh exploded(const fp::Mesh& mesh, double noise) {
  fp::FaceBlock cells = fp::mesh_parts(mesh).faces.back();
  std::vector<Point> points;
  for (Id& node : cells.nodes.values()) {
    const double shift = noise * std::sin(double(points.size()));
    points.push_back(fp::node_coordinates(mesh)[node] + Point{shift, 0, 0});
    node = static_cast<Id>(points.size()) - 1;
  }
  return fp::create_mesh(std::move(points), {std::move(cells)});
}

} // namespace

TEST_CASE("merge_nodes sews loose cells together") {
  for (const auto& [name, given] : test::shuffled_meshes()) {
    if (name == "attachments") continue;
    CAPTURE(name);
    const int D = fp::num_dims(given);
    const fp::Mesh soup = fp::complexify(exploded(fp::orient(given), 1e-7));
    // The last of two facets that merge is dropped, and its group has to pass to the first.
    const fp::Mesh loose = fp::with_group(soup, D - 1, "last", {fp::num_faces(soup, D - 1) - 1});
    CHECK(fp::diagnose(loose).num_components == fp::num_faces(given, D));
    CHECK(fp::diagnose(loose).faults.front().kind == FaultKind::coincident_nodes);

    const fp::DerivedMesh mesh = fp::merge_nodes(loose, 1e-6);
    CHECK(fp::num_nodes(mesh) == fp::num_nodes(given));
    CHECK(test::counts(mesh) == test::counts(fp::complexify(given)));
    CHECK(fp::is_face_complex(mesh));
    CHECK(fp::diagnose(mesh).faults.empty());
    CHECK(norm(test::centre(fp::each_face(mesh, D - 1, "last").at(0)) -
               test::centre(fp::each_face(loose, D - 1, "last").at(0))) < 1e-6);
    for (Id node = 0; node < fp::num_nodes(loose); ++node)
      REQUIRE(norm(fp::node_coordinates(mesh)[fp::child_nodes(mesh)[node]] -
                   fp::node_coordinates(loose)[node]) <= 1e-6);
  }
}

TEST_CASE("merge_nodes keeps periodic links, and refuses to collapse a face") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {2, 2}, {.periodic = {true, true}});
  CHECK(test::periodic_counts(fp::merge_nodes(mesh, 0)) == IdList{4, 8, 4});
  CHECK(refusal<fp::MeshError>([&] { return fp::merge_nodes(mesh, 0.6); },
                               {"0.6", "cell 0", "0.5 apart"}) == "ok");
  CHECK(refusal([&] { return fp::merge_nodes(mesh, std::nan("")); }, {"tolerance"}) == "ok");
}

TEST_CASE("drop_unused_nodes keeps shells, beams and groups") {
  fp::MeshParts parts =
      fp::mesh_parts(fp::with_group(test::solid_with_attachments(2), 1, "beam", {0}));
  const fp::Mesh expected = fp::create_mesh(parts);
  parts.points.coordinates.insert(parts.points.coordinates.begin(), {9, 9, 9});
  for (fp::FaceBlock& block : parts.faces)
    for (fp::Id& node : block.nodes.values()) ++node;
  const fp::DerivedMesh mesh = fp::drop_unused_nodes(fp::create_mesh(parts));
  CHECK(fp::node_coordinates(mesh) == fp::node_coordinates(expected));
  for (int dim = 0; dim <= 3; ++dim)
    CHECK(fp::face_nodes(mesh, dim) == fp::face_nodes(expected, dim));
  CHECK((fp::group_faces(mesh, 1, "beam").size() == 1 && fp::child_nodes(mesh)[0] == -1));
}

TEST_CASE("lonely pairs merge in every direction, up to the tolerance and no further") {
  constexpr double tolerance = 1e-8;
  std::mt19937 random(4);
  std::normal_distribution<double> normal;
  const auto any = [&] { return Point{normal(random), normal(random), normal(random)}; };
  for (const double distance : {0.999 * tolerance, 1.001 * tolerance}) {
    std::vector<Point> points;
    for (int pair = 0; pair < 400; ++pair) {
      const Point place = any() - Point{50, 0, 0};
      const Point step = any();
      points.insert(points.end(), {place, place + (distance * step / fp::norm(step))});
    }
    const fp::Mesh cloud = fp::create_chain(points, {}, fp::ReferenceSpace());
    CHECK(fp::num_nodes(fp::merge_nodes(cloud, tolerance)) == (distance < tolerance ? 400 : 800));
  }
}
