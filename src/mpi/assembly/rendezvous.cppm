/// Finding out which ranks share a node or face.
///
/// Everyone who knows of a node writes to its home rank, which answers all of them. So no rank
/// learns more than its own share of the mesh. `survey_nodes`, `match_faces` and `match_nodes` run
/// in that order.
export module faceplex.mpi.rendezvous;

import faceplex.std;
import faceplex;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.id_index;
import faceplex.mpi.portion;
import faceplex.mpi.words;

extern "C++" {
export namespace faceplex::mpi {

/// What the homes say of the nodes of a portion, before lower faces have moved.
struct Survey {
  /// For each node, whether another rank holds it too, or a lower face that the caller passed has
  /// it. A face with one corner that is not contested is on this rank alone, and was not passed.
  ById<char> is_contested;
  /// The input ids of the points at this home that no face uses.
  Words unused;
};

/// Collective.
Survey survey_nodes(const Portion& portion, const Communicator& comm);

/// The faces of one dimension that this rank must name to `complexify`: those that it shares, with
/// the node order that all agree on, and those that were passed.
struct NamedFaces {
  ClaimedFaces faces;
  Sharing sharing;
  /// For each face, the number of cells around it in the whole mesh.
  ById<Word> num_cells;
  /// The faces that bound nothing. Their own local faces have yet to be matched.
  std::vector<Id> loose;
};

/// Collective: the named faces of each dimension below the cells. Their nodes are all among those
/// of the portion.
ById<NamedFaces> match_faces(Portion& portion, const Survey& survey, const Communicator& comm);

/// The nodes that a rank holds in the end.
struct HeldNodes {
  /// Ascending input ids.
  ById<Word> ids;
  /// For each node of the portion, its position in `ids`, or -1.
  ById<Id> positions;
  std::vector<Point> points;
  Sharing sharing;
  /// Those of `ids`, ascending.
  std::vector<Partner> partners;
  std::vector<NodeGroup> groups;
};

/// Collective.
HeldNodes match_nodes(const Portion& portion, const ById<NamedFaces>& named, const Survey& survey,
                      const Communicator& comm);

} // namespace faceplex::mpi
}
