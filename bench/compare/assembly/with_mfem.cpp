// The same matrix by MFEM: with_mfem MESH_STEM prints the seconds of the second of two calls of
// Assemble, and the trace.
#include <chrono>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include <mfem.hpp>

namespace {

template <class T>
std::vector<T> load(const std::string& path) {
  std::vector<T> values(std::filesystem::file_size(path) / sizeof(T));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(values.data()),
            static_cast<std::streamsize>(values.size() * sizeof(T)));
  return values;
}

} // namespace

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const auto points = load<double>(argv[1] + std::string(".points"));
  const auto cells = load<int>(argv[1] + std::string(".cells"));
  mfem::Mesh mesh(3, static_cast<int>(points.size() / 3), static_cast<int>(cells.size() / 4));
  for (std::size_t i = 0; i < points.size(); i += 3) mesh.AddVertex(&points[i]);
  for (std::size_t i = 0; i < cells.size(); i += 4) mesh.AddTet(&cells[i]);
  mesh.FinalizeTetMesh(1, 0, true);
  const mfem::H1_FECollection elements(2, 3);
  mfem::FiniteElementSpace space(&mesh, &elements);
  std::cout.precision(12);
  for (const bool counts : {false, true}) {
    mfem::BilinearForm form(&space);
    form.AddDomainIntegrator(new mfem::DiffusionIntegrator());
    const auto start = std::chrono::steady_clock::now();
    form.Assemble();
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    if (!counts) continue;
    form.Finalize();
    mfem::Vector diagonal;
    form.SpMat().GetDiag(diagonal);
    std::cout << time.count() << ' ' << diagonal.Sum() << '\n';
  }
}
