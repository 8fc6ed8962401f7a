/// What one rank has of a mesh before its faces are matched with those of the others.
///
/// A portion holds faces, whose nodes it knows only by their input ids. What is said of a node (its
/// point, partners and groups) lies at the node's home, and stays there while cells move.
module;
#include <cassert>

export module faceplex.mpi.portion;

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.id_index;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

/// A reference space in words that mean the same on every rank.
Words encode(const ReferenceSpace& space);

/// The linear simplex, which gives a block without faces its dimension.
ReferenceSpace simplest_space(int dim);

/// Of all claims to a node or face, the least decides who owns it.
struct Claim {
  /// The input id of the cell around it that makes the claim, or one of the values below.
  Word cell = 0;
  int owner = 0;

  static constexpr Word by_nothing = std::numeric_limits<Word>::max();
  static constexpr Word by_lower_face(int dim) noexcept { return by_nothing - 1 - dim; }

  friend constexpr bool operator<(const Claim& a, const Claim& b) noexcept {
    return a.cell != b.cell ? a.cell < b.cell : a.owner < b.owner;
  }
};

/// Faces of one dimension. Their nodes are numbers in the `IdIndex` of their portion.
struct ClaimedFaces {
  FaceBlock block;
  /// For each face, the positions of its groups in `Portion::group_names`.
  JaggedArray<Id> groups;
  /// For cells, their own input ids and owners; for lower faces, what they claim as parents.
  ById<Claim> claims;

  [[nodiscard]] inline Id count() const noexcept { return static_cast<Id>(block.nodes.size()); }
  [[nodiscard]] inline const ReferenceSpace& space_of(Id face) const noexcept {
    assert(face >= 0 && face < count());
    assert(block.spaces.size() == 1 || block.reference_ids.size() == block.nodes.size());
    const Id reference = block.spaces.size() > 1 ? block.reference_ids.data()[face] : 0;
    return block.spaces.data()[reference];
  }

  /// The position in `block.spaces` of an encoded space, which is added if it is new.
  Id add_space(Row<const Word> code);

  /// Appends a face that comes from another rank.
  void add(Row<const Word> space, Row<const Word> nodes, Row<const Word> in_groups, Claim claim,
           IdIndex& index);

private:
  /// A `SpaceList` would need each face's space decoded first, and would keep a polyhedron for each
  /// face, where this keeps one for each code.
  std::map<Words, Id> known_spaces_;
};

/// One link's word that two nodes are periodic partners.
struct Partner {
  Word node = 0;
  Id link = 0;
  /// Whether `node` is the copy and `other` the original, or the other way round.
  bool is_copy = false;
  Word other = 0;

  friend constexpr auto operator<=>(const Partner&, const Partner&) = default;
};

inline Partner read_partner(Reader& reader) {
  return {reader.word(), reader.small(), reader.word() != 0, reader.word()};
}

/// The points and periodic pairs whose home is this rank.
struct NodeHome {
  IdIndex index;
  ById<Point> points;
  /// Ascending.
  std::vector<Partner> partners;
  /// Nodes, each with a position in `Portion::node_group_names`, ascending.
  std::vector<std::pair<Word, Id>> memberships;

  /// The position in `points` of a node that a face names.
  [[nodiscard]] inline Id number_of(Word id) const {
    const Id number = index.find(id);
    if (number < 0)
      throw MeshError(
          message("a face names node ", id, ", and no rank gives a point with that id"));
    return number;
  }
};

struct Portion {
  int dim = 0;
  int ambient_dims = 0;
  Id num_links = 0;
  /// The dimensions and names of the groups of all ranks, ascending.
  ById<std::pair<int, std::string>> group_names;
  ById<std::string> node_group_names;
  /// The input ids of the nodes of `faces`.
  IdIndex nodes;
  ById<ClaimedFaces> faces = ById<ClaimedFaces>(4);
  NodeHome home;

  [[nodiscard]] inline const ClaimedFaces& cells() const noexcept { return faces[dim]; }
};

/// Collective: checks the slices, and sends their points and periodic pairs home.
Portion make_portion(MeshSlice slice, const Communicator& comm);

/// Collective: the positions of the nodes with these input ids.
std::vector<Point> fetch_points(const std::vector<Word>& ids, const NodeHome& home,
                                const Communicator& comm);

/// Collective: sends the members of node groups home.
void send_node_groups_home(const std::vector<GlobalNodeGroup>& groups, Portion& portion,
                           const Communicator& comm);

/// Collective: the node groups, over the positions of these input ids.
std::vector<NodeGroup> fetch_node_groups(const std::vector<Word>& ids, const Portion& portion,
                                         const Communicator& comm);

} // namespace faceplex::mpi
}
