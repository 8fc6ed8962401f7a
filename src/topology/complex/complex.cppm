/// A face complex whose faces and tables are built when they are first asked for.
export module faceplex.topology.complex;

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.mesh.mesh_data;
import faceplex.topology.level;

extern "C++" {
export namespace faceplex::detail {

/// Dimensions passed to it are not checked.
class Complex final : public FaceSource {
public:
  explicit inline Complex(MeshContent given) : given_(std::move(given)) {}

  [[nodiscard]] inline const FaceSource& given() const noexcept override { return *given_.faces; }

  [[nodiscard]] const Chain& chain(int dim) const override;
  [[nodiscard]] const Stored<Id>& incidence(int from, int to) const;
  [[nodiscard]] const Stored<LocalId>& permutation_ids(int high, int low) const;
  [[nodiscard]] const Stored<LocalId>& local_faces(int low, int high) const;

  /// What the layers above derive from the faces and the hanging nodes alone.
  Cache cache;

private:
  [[nodiscard]] const Vertices& vertices() const;
  [[nodiscard]] const Level& level(int dim) const;
  /// From `high` to `low`, for `0 < low < high`.
  [[nodiscard]] const Downward& downward(int high, int low) const;
  /// Whether `level(low)` holds the table up to `high`.
  [[nodiscard]] inline bool comes_with_level(int low, int high) const noexcept {
    return 0 < low && low < high && high == given_.dim;
  }

  MeshContent given_;
  Lazy<Vertices> vertices_;
  ByDim<Lazy<Level>> levels_;
  Lazy<Downward> edges_of_facets_;
  ByDim<ByDim<Lazy<Stored<Id>>>> incidence_;
  ByDim<ByDim<Lazy<Stored<LocalId>>>> permutation_ids_;
  ByDim<ByDim<Lazy<Stored<LocalId>>>> local_faces_;
};

/// `complexify` for faces that are known to conform: nothing is built yet.
Mesh with_lazy_complex(const Mesh& mesh);

/// The complex behind a topology. Any mesh can be assigned to a `Topology` through a `Mesh&`, so
/// this may throw as `topology` does.
const Complex& complex_of(const Mesh& mesh);

} // namespace faceplex::detail
}
