/// From the arrays that the formats of VTK hold, and XDMF too, to a mesh.
export module faceplex.io.vtk_mesh;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.allowance;
import faceplex.io.lattice;
import faceplex.io.mesh_builder;
import faceplex.io.number_index;
import faceplex.io.text;
import faceplex.io.vtk_numbers;
import faceplex.io.bezier;
import faceplex.io.notes;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// Rows of numbers: row `i` ends at `ends[i]` and starts where the row before it ends.
struct VtkRows {
  std::vector<Id> values;
  std::vector<Id> ends;
};

/// An array of the points or cells, which is decoded only if it is needed.
struct VtkArray {
  std::string name;
  std::size_t width = 1;
  std::function<Numbers()> read;
  /// False for one that says something about the mesh.
  bool is_field = true;
};

/// Cells that make a group in each of their dimensions.
struct VtkCellSet {
  std::string name;
  /// Other than 0 for each cell in it. Without a function, all are.
  std::function<Numbers()> flags{};
};

struct VtkPiece {
  /// Three for each point.
  Numbers coordinates;
  /// Whether it has the points of the piece before instead, and may list its cells again.
  bool shares_points = false;
  /// If there are any, points with the same one in different pieces are one node.
  Numbers global_ids;
  VtkRows cells;
  std::vector<Id> types;
  /// If false, wedges and polyhedra are wound so that their volumes are positive.
  bool exact_winding = false;
  WedgeWinding wedge_winding = WedgeWinding::before_vtk_9_7;
  /// For each polyhedron, the number of its faces and then each face's size and points. Without
  /// any rows here, that is what its row in `cells` holds.
  VtkRows polyhedra;
  std::vector<VtkArray> arrays;
  std::vector<VtkArray> point_arrays;
  std::vector<VtkCellSet> cell_sets;
  /// The `vtkGhostType` of each point of a grid, if it has that array.
  Numbers point_ghosts;
  /// For each point, if the Bezier cells are rational.
  Numbers weights;
  /// From a cell's number to its last point; see `pyramid_bases_attribute`.
  std::map<double, double> pyramid_bases;
  /// File numbers in place of those that VTK gives, with -1 for none. Either may be empty.
  std::vector<std::int64_t> point_numbers;
  std::vector<std::int64_t> cell_numbers;
};

/// The points of a grid, with x running fastest, from the coordinates along each axis.
Numbers grid_points(const std::array<Numbers, 3>& axes);

/// Adds the cells of a grid with that many points along each axis.
void add_grid_cells(VtkPiece& piece, const std::array<std::size_t, 3>& extent);

/// The number of points of such a grid, if it has some and they are within the limits.
std::size_t checked_grid_size(const std::array<std::size_t, 3>& extent, Reading& reading);

/// Appends rows of polygonal data as cells of one type.
void add_polygonal_cells(VtkPiece& piece, const VtkRows& rows, Id type, const Reading& reading);

class VtkMesh {
public:
  explicit VtkMesh(Reading& reading)
      : allowance(reading.allowance), reading_(reading), options_(reading.options),
        notes_(reading.notes) {}

  Allowance& allowance;
  /// Where in the file the pieces come from, for errors: empty, or ending in ": ".
  std::string place_of_piece;
  /// Whether an array that cannot be read is left out with a note, rather than an error.
  bool spares_arrays = false;
  /// See `vtk_type`.
  bool old_hexahedra = false;

  /// Sets `old_hexahedra` by which order puts the nodes nearer to their edges.
  void find_order_of_hexahedra(const VtkPiece& piece);

  /// States the dimension of a mesh that has no cells.
  void set_dimension(int dim) noexcept { mesh_.least_dimension = dim; }

  /// It may use up the piece's cells.
  void add(VtkPiece& piece);

  /// Throws for a number that is no `Id`. `what` is the array's name.
  [[nodiscard]] std::vector<Id> as_ids(const Numbers& numbers, std::string_view what) const;

  /// The `polyhedra` of a piece whose cells list their `faces` by number.
  VtkRows polyhedra_from(const VtkRows& faces, const VtkRows& faces_of_cells);
  /// Adds a link from the copy and the original of each pair, as points of the last piece.
  void add_periodic_link(const Numbers& pairs);
  Mesh finish();

  /// Row `i`, after checking that there is one and that it lies within the values.
  [[nodiscard]] Row<const Id> row(const VtkRows& rows, double i) const;

private:
  /// The faces that one cell of the piece became, or that `count` cells did, one each.
  struct Placed {
    std::size_t cell = 0;
    bool is_run = false;
    int dim = 0;
    Id first = 0;
    Id count = 0;
  };

  /// A type's node order, and for a wedge also the other winding.
  struct Windings {
    ElementType usual;
    ElementType other;
  };

  void add_points(const VtkPiece& piece);
  void add_cell(const VtkPiece& piece, std::size_t cell);
  void add_standard(std::int64_t type, Row<const Id> listed);
  void add_bezier(std::int64_t type);
  void add_prism(std::int64_t type);
  void add_polyhedron(const JaggedArray<Id>& loops);
  void place(const ReferenceSpace& space, Row<const Id> nodes);
  const Windings& windings(std::int64_t type, std::size_t num_nodes);
  [[nodiscard]] Id node(double point) const;
  [[nodiscard]] JaggedArray<Id> loops_in(Row<const Id> stream) const;

  Numbers read_array(const VtkPiece& piece, const std::string& name, std::size_t components);
  std::vector<const char*> reasons_to_leave_out(const VtkPiece& piece);
  void take_numbers(const VtkPiece& piece);
  void check_degrees(const VtkPiece& piece);
  void add_groups(const VtkPiece& piece);
  std::size_t add_run(VtkPiece& piece, std::size_t first, std::size_t last);
  void check_group_arrays() const;
  void add_fields(const VtkPiece& piece);
  Numbers values_of(const VtkArray& array, std::size_t width, std::size_t count,
                    const char* of_what);

  /// Calls `visit(cell, dim, face)` for each face that a cell of the piece became.
  template <class Visit>
  void each_placed(const Visit& visit) const {
    for (const auto& [cell, is_run, dim, first, count] : placed_)
      for (Id i = 0; i < count; ++i)
        visit(cell + static_cast<std::size_t>(is_run ? i : 0), dim, first + i);
  }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    reading_.fail(place_of_piece, cell_ < 0 ? "" : message("cell ", cell_, " "), parts...);
  }

  Reading& reading_;
  const ReadOptions& options_;
  Notes& notes_;
  MeshBuilder mesh_;
  NumberIndex global_ids_;
  std::map<std::pair<std::int64_t, std::size_t>, Windings> types_;
  std::map<ReferenceSpace, BezierBasis> bezier_bases_;
  std::map<std::pair<int, std::string>, std::vector<Id>> groups_;
  std::map<std::string, std::vector<Id>> node_groups_;
  /// For each dimension, the first face of a piece that shares its points.
  std::optional<std::array<Id, 4>> first_shared_;
  std::set<std::string> array_names_;
  int num_spared_ = 0;
  std::int64_t num_points_ = 0;
  std::int64_t num_cells_ = 0;

  // About the current piece and cell.
  std::int64_t first_cell_ = 0;
  std::int64_t cell_ = -1;
  const VtkPiece* piece_ = nullptr;
  std::vector<Id> node_of_point_;
  std::vector<Placed> placed_;
  std::vector<Id> listed_;
  std::vector<Id> ordered_;
};

} // namespace faceplex::io
}
