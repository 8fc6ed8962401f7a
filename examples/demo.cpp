// Reads a mesh, builds its whole topology, and checks the gluing equation at every face.
#include <chrono>
#include <cstdio>
#include <map>
#include <string>

import faceplex;
import faceplex.io;
namespace fp = faceplex;

struct Tally {
  long checked = 0;
  long wrong = 0;
};

void check_gluing(const fp::Mesh& mesh, int low, int high, Tally& tally) {
  for (auto F : fp::each_face(mesh, low))
    for (auto A : fp::each_face_around(F, high)) {
      auto a = fp::local_face(A, F);
      auto P = fp::node_permutation(A, a);
      for (int i = 0; i < fp::num_nodes(F); ++i, ++tally.checked)
        if (fp::nodes(F)[i] != fp::nodes(A)[fp::nodes(a)[P[i]]]) ++tally.wrong;
    }
}

template <class Step>
void timed(const char* label, const Step& step) {
  const auto start = std::chrono::steady_clock::now();
  step();
  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
  std::printf("%-28s%9.2f ms\n", label, time.count());
}

void print_counts(const fp::Mesh& mesh) {
  std::printf("%9d nodes\n", fp::num_nodes(mesh));
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim) {
    std::map<std::string, int> counts;
    for (auto face : fp::each_face(mesh, dim)) ++counts[fp::name(fp::reference_space(face))];
    for (const auto& [name, count] : counts) std::printf("%9d x %s\n", count, name.c_str());
  }
}

int main(int argc, char** argv) try {
  fp::Mesh mesh;
  timed("read the file", [&] { mesh = fp::read_mesh(argc > 1 ? argv[1] : "meshes/bracket.msh"); });
  const int top = fp::num_dims(mesh);
  timed("build faces and tables", [&] {
    mesh = fp::complexify(mesh);
    const auto topology = fp::topology(mesh);
    for (int from = 0; from <= top; ++from)
      for (int to = 0; to <= top; ++to) static_cast<void>(fp::face_incidence(topology, from, to));
  });
  Tally tally;
  timed("check the gluing", [&] {
    for (int high = 1; high <= top; ++high)
      for (int low = 0; low < high; ++low) check_gluing(mesh, low, high, tally);
  });
  print_counts(mesh);
  std::printf("nodes(F)[i] == nodes(A)[nodes(a)[P[i]]] holds %ld times and fails %ld times\n",
              tally.checked - tally.wrong, tally.wrong);
  return tally.wrong == 0 ? 0 : 1;
} catch (const fp::Error& error) {
  std::fprintf(stderr, "demo: %s\n", error.what());
  return 1;
}
