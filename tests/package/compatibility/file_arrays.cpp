// Writes a mesh with groups and arrays in three formats, reads each back, and carries the data to
// derived meshes.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>
#include <string>
#include <vector>
import faceplex;
import faceplex.io;
namespace fp = faceplex;
using Values = std::vector<double>;

std::string current_file;

void check(bool holds, const char* what) {
  if (holds) return;
  std::cerr << current_file << ": failed: " << what << '\n';
  std::exit(1);
}

bool near(double a, double b) { return std::abs(a - b) < 1e-12; }
double temperature(fp::Point x, double time) { return time + x[0] + 2 * x[1] * x[2]; }
fp::Point velocity(fp::Point x) { return {-x[1], x[0], 3 * x[2]}; }

template <class Arrays>
const auto& named(const Arrays& arrays, const char* name) {
  const auto found =
      std::ranges::find_if(arrays, [&](const auto& array) { return array.name == name; });
  check(found != arrays.end(), name);
  return *found;
}

fp::WriteOptions fields(const fp::Mesh& mesh, double time) {
  Values heat, density, load;
  std::vector<fp::Point> flow;
  for (const fp::Point& x : fp::node_coordinates(mesh))
    heat.push_back(temperature(x, time)), flow.push_back(velocity(x));
  for (auto cell : fp::each_face(mesh, 3)) density.push_back(time + fp::centroid(cell)[0]);
  load.assign(fp::num_faces(mesh, 2), NAN);
  for (auto facet : fp::each_face(mesh, 2, "zmax")) load[fp::id(facet)] = fp::centroid(facet)[0];
  return {.node_arrays = {{"temperature", heat}, {"velocity", fp::flatten(flow), 3}},
          .face_arrays = {{3, "density", density}, {2, "load", load}}};
}

double integral(const fp::Mesh& mesh, int d, const Values& values) {
  double sum = 0;
  for (auto face : fp::each_face(mesh, d)) sum += values.at(fp::id(face)) * fp::measure(face);
  return sum;
}

void verify(const std::string& path, int step, double time) {
  current_file = path;
  const auto file = fp::read_mesh_with_arrays(path, {.step = step});
  const fp::Mesh mesh = fp::complexify(file.mesh);
  check(fp::num_faces(mesh, 3) == 16 && near(fp::measure(mesh), 2), "cells");
  check(fp::group_faces(mesh, 3, "steel").size() == 8 &&
            fp::group_faces(mesh, 2, "zmax").size() == 8,
        "groups");
  check(fp::group_nodes(mesh, "held").size() == 9, "node group");
  check(fp::skeleton(mesh, fp::Periodicity::glued).size() == fp::skeleton(mesh).size() + 8,
        "periodic link");
  const Values& heat = named(file.node_arrays, "temperature").values;
  const auto& flow = named(file.node_arrays, "velocity");
  const Values& density = named(file.face_arrays, "density").values;
  check(flow.num_components == 3 && near(integral(mesh, 3, density), 2 + 2 * time), "arrays");

  // The steel half, refined, holds the exact fields and its share of the mass.
  const auto steel = fp::submesh(mesh, 3, "steel");
  const auto fine = fp::refine(steel);
  const auto fine_heat = fp::transfer(fine, fp::transfer(steel, heat));
  const auto fine_flow = fp::transfer(fine, fp::transfer(steel, flow.values, 3), 3);
  for (fp::Id i = 0; i < fp::num_nodes(fine); ++i) {
    const fp::Point x = fp::node_coordinates(fine)[i];
    check(near(fine_heat[i], temperature(x, time)), "refined temperature");
    for (int k = 0; k < 3; ++k)
      check(near(fine_flow[3 * i + k], velocity(x)[k]), "refined velocity");
  }
  const auto fine_density =
      fp::transfer_cell_values(fine, fp::transfer_cell_values(steel, density));
  check(near(integral(fine, 3, fine_density), 0.5 + time), "refined mass");
  check(fp::group_nodes(fine, "held").size() == 25, "refined node group");

  // The load on the lid follows its facets.
  const auto lid = fp::submesh(mesh, 2, "zmax");
  Values load = named(file.face_arrays, "load").values;
  load.resize(fp::num_faces(mesh, 2), NAN);
  check(near(integral(lid, 2, fp::transfer_cell_values(lid, load)), 2), "load");
}

int main() {
  auto mesh = fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {4, 2, 2}, {.periodic = {false, true, false}});
  mesh = fp::with_group(mesh, 3, "steel", [](fp::Face cell) { return fp::centroid(cell)[0] < 1; });
  mesh = fp::with_node_groups(mesh, {{"held", fp::closure(mesh, 2, "xmin").nodes}});

  for (const std::string path : {"block.exo", "block.vtkhdf"}) {
    fp::write_mesh(path, mesh, fields(mesh, 7));
    verify(path, 0, 7);
  }

  for (const double time : {0.0, 0.5, 1.0, 1.5})
    fp::write_step("block.pvd", time, mesh, fields(mesh, time));
  verify("block.pvd", 1, 0.5);
  verify("block.pvd", -1, 1.5);

  // Writing an earlier time drops the steps after it.
  fp::write_step("block.pvd", 0.75, mesh, fields(mesh, 0.75));
  check(fp::read_mesh_with_arrays("block.pvd").times == Values{0, 0.5, 0.75}, "times");
  verify("block.pvd", -1, 0.75);

  bool refused = false;
  try {
    (void)fp::read_mesh("block.pvd", {.step = 3});
  } catch (const fp::Error& error) {
    refused = true;
    std::cout << error.what() << '\n';
  }
  check(refused, "a step past the end is refused");
}
