/// Collecting what a reader finds, and making a mesh of it.
export module faceplex.io.mesh_builder;

import faceplex.std;
import faceplex;
import faceplex.reference.space_list;
import faceplex.io.lattice;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// The file number of a face that has none. Such faces must be added after all others.
inline constexpr std::int64_t no_number = std::numeric_limits<std::int64_t>::min();

/// Faces just added, for the reader to fill in before it adds others.
struct NewFaces {
  Id first;
  Id* nodes;
  std::int64_t* numbers;
};

/// The faces of one dimension.
class FaceList {
public:
  /// If there are `nodes`, the new faces have those.
  NewFaces add(const ReferenceSpace& space, std::size_t count, std::vector<Id> nodes = {});

  void reserve(std::size_t num_faces, std::size_t num_nodes);

  [[nodiscard]] Id size() const noexcept { return static_cast<Id>(numbers_.size()); }

  /// The nodes of all faces so far, one face after the other.
  [[nodiscard]] Row<const Id> nodes() const noexcept { return nodes_; }

  [[nodiscard]] Row<std::int64_t> numbers() noexcept { return numbers_; }

  /// Moves the faces out, and their file numbers into `numbers`.
  FaceBlock take(std::vector<std::int64_t>& numbers);

private:
  /// Consecutive faces of one space.
  struct Run {
    Id reference;
    std::size_t count;
  };

  Id reference_of(const ReferenceSpace& space);

  std::vector<Id> nodes_;
  std::vector<std::int64_t> numbers_;
  detail::SpaceList spaces_;
  std::vector<Run> runs_;
};

/// Whether a cell with the same nodes as an earlier one is that cell, listed again.
using IsListedAgain = std::function<bool(Id earlier, Id later)>;

struct MeshBuilder {
  std::vector<Point> points;
  std::vector<std::int64_t> node_numbers;
  std::array<FaceList, 4> faces;
  std::vector<Group> groups;
  std::vector<NodeGroup> node_groups;
  std::vector<PeriodicLink> periodic_links;
  /// The dimension that a file states for a mesh without cells.
  int least_dimension = 0;

  FaceList& faces_of(int dim) { return faces[static_cast<std::size_t>(dim)]; }

  NewFaces add_faces(const ReferenceSpace& space, std::size_t count = 1) {
    return faces_of(num_dims(space)).add(space, count);
  }

  /// Adds one face, and returns its id.
  Id add_face(const ReferenceSpace& space, Row<const Id> nodes, std::int64_t number);

  /// Adds many faces quickly, with the numbers from `first_number` up, and returns the id of the
  /// first. If one repeats a corner or names no node, it returns -1 and leaves `listed` as it is.
  Id add_plain_faces(const ElementType& type, std::vector<Id>& listed, std::int64_t first_number);

  /// The face that an element became.
  struct Placed {
    int dim = 0;
    Id face = -1;
  };

  /// Adds a face in the order of its type, as the shape that it is if it repeats nodes.
  Placed add_element(const ElementType& type, Row<const Id> listed, std::int64_t number);

  /// Adds a polygon or a polyhedron with a positive volume. Throws `ArgumentError`, which names the
  /// number, if it is malformed.
  Placed add_polygon(Row<const Id> loop, std::int64_t number);
  Placed add_polyhedron(const JaggedArray<Id>& loops, std::int64_t number, Reading& reading);

  /// Makes nodes that are numbered from 1 count from 0. Throws for one that is not there.
  void count_from_zero(std::vector<Id>& listed, std::string_view holder,
                       const Reading& reading) const;

  /// The highest dimension that has faces, or `least_dimension`.
  [[nodiscard]] int dimension() const noexcept;

  /// The mesh. Faces below the cells that were added twice become one, and so do the cells that
  /// `is_listed_again` says are. Faces below the cells that repeat a corner, and groups of a higher
  /// dimension than the cells, are left out with a note. The arrays of `reading` follow their
  /// faces.
  Mesh finish(Reading& reading, const IsListedAgain& is_listed_again = {});
};

} // namespace faceplex::io
}
