// OpenMP's threads share a range of faces.
import faceplex;
namespace fp = faceplex;

int main() {
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {4, 4, 4});
  const auto facets = fp::each_face(mesh, 2);
  int outer = 0;
  int threads = 0;
#pragma omp parallel num_threads(3) reduction(+ : outer, threads)
  {
    ++threads;
#pragma omp for
    for (const auto facet : facets) outer += fp::each_face_around(facet, 3).size() == 1 ? 1 : 0;
  }
  return outer == 96 && threads == 3 ? 0 : 1;
}
