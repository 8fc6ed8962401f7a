// Includes the headers, in any order and twice, and takes a refined mesh through a file.
#include <faceplex/io.hpp>

#include <cmath>
#include <cstdio>
#include <ranges>

#include <faceplex/faceplex.hpp>
#include <faceplex/io.hpp>

namespace fp = faceplex;

int main() {
  const fp::Mesh made =
      fp::refine(fp::cartesian_mesh({0, 2, 0, 1, 0, 1}, {2, 1, 1}, {.simplexify = true}));
  fp::write_mesh("included_headers.msh", made);
  const fp::Mesh mesh = fp::complexify(fp::read_mesh("included_headers.msh"));
  std::remove("included_headers.msh");

  const auto is_outer = [](fp::Face F) { return fp::each_face_around(F, 3).size() == 1; };
  double area = 0;
  for (const fp::Face F : fp::each_face(mesh, 2) | std::views::filter(is_outer))
    area += fp::measure(F);
  if (fp::num_faces(mesh, 3) != 96 || std::abs(area - 10) > 1e-12) return 1;

  try {
    static_cast<void>(fp::read_mesh("included_headers.msh"));
  } catch (const fp::FileError&) {
    return 0;
  }
  return 1;
}
