/// A mesh as the arrays that VTU and VTKHDF hold. The cells come first, so that VTK gives them
/// their own ids, then the lower faces.
export module faceplex.io.vtk_output;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.number_array;

extern "C++" {
export namespace faceplex::io {

class VtkOutput {
public:
  VtkOutput(const OutputName& file, const Mesh& mesh, const Dimensions& dims,
            const WriteOptions& options);

  std::vector<Id> connectivity;
  /// Where each cell ends.
  std::vector<std::int64_t> offsets;
  std::vector<std::uint8_t> types;
  /// For each polyhedron, the number of its faces and then each face's size and points; and for
  /// each cell where that ends, or -1. Both are empty without polyhedra.
  std::vector<Id> faces;
  std::vector<std::int64_t> face_offsets;
  /// See `pyramid_bases_attribute`.
  std::vector<Id> pyramid_bases;

  /// The value of `exact_winding_attribute`.
  [[nodiscard]] const char* winding() const noexcept;
  /// That of `dimension_attribute`, or 0 if it is not needed.
  [[nodiscard]] int stated_dimension() const;

  /// Each array lives only while it is visited.
  using Visit = std::function<void(const std::string& name, const NumberArray& values, int width)>;
  void each_point_array(const Visit& visit) const;
  void each_cell_array(const Visit& visit) const;

  /// The file numbers, with -1 for none; empty if there are none at all.
  [[nodiscard]] std::vector<std::int64_t> point_numbers() const;
  [[nodiscard]] std::vector<std::int64_t> cell_numbers() const;

private:
  void add_cells(int dim);
  void add_polyhedron_faces(const ReferenceSpace& space, Row<const Id> cell);

  const OutputName& file_;
  const Mesh& mesh_;
  Dimensions dims_;
  const WriteOptions& options_;
  std::map<int, std::size_t> first_cell_;
};

} // namespace faceplex::io
}
