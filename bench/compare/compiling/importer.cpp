// The program whose compilation is timed.
import faceplex;
namespace fp = faceplex;

int main() {
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1, 0, 1}, {5, 5, 5});
  for (auto F : fp::each_face(mesh, 2))
    for (auto A : fp::each_face_around(F, 3)) {
      auto a = fp::local_face(A, F);
      auto P = fp::node_permutation(A, a);
      for (int i = 0; i < fp::num_nodes(F); ++i)
        if (fp::nodes(F)[i] != fp::nodes(A)[fp::nodes(a)[P[i]]]) return 1;
    }
}
