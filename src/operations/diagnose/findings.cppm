/// The faults found so far, and the searches that add to them.
export module faceplex.operations.findings;

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.mesh.mesh_data;

extern "C++" {
export namespace faceplex::detail {

class Findings {
public:
  explicit inline Findings(const Mesh& mesh) : mesh_(mesh), names_(*data_of(mesh)) {}

  inline void add(FaultKind kind, List<Id> nodes, List<Id> cells, std::string text) {
    sort_unique(cells);
    faults_.push_back(
        {kind, owning_row(std::move(nodes)), owning_row(std::move(cells)), std::move(text)});
  }

  /// The faults by kind, and within a kind in the order in which they were added.
  inline Owning<Row<const Fault>> take() {
    std::vector<Fault> sorted;
    sorted.reserve(faults_.size());
    for (int kind = 0; kind <= static_cast<int>(FaultKind::unused_node); ++kind)
      for (Fault& fault : faults_)
        if (static_cast<int>(fault.kind) == kind) sorted.push_back(std::move(fault));
    return owning_row(std::move(sorted));
  }

  /// "node 4 at (1, 0)" or "nodes 4 and 7 at (1, 0)", with the position of the first.
  [[nodiscard]] inline std::string placed(const List<Id>& nodes) const {
    const Row<const double> position(node_coordinates(mesh_)[nodes[0]].data(),
                                     static_cast<std::size_t>(num_ambient_dims(mesh_)));
    return message(nodes.size() == 1 ? "node " : "nodes ",
                   listing(nodes, [&](Id node) { return names_.node(node); }), " at ", position);
  }

  /// "element 3, element 4 and element 9".
  [[nodiscard]] inline std::string cells(const List<Id>& ids) const {
    return listing(
        ids, [&](Id cell) { return names_.face(num_dims(mesh_), static_cast<std::size_t>(cell)); });
  }

  /// "(17, 18, 4)".
  [[nodiscard]] inline std::string nodes(Row<const Id> ids) const { return names_.nodes(ids); }

private:
  template <class Name>
  static std::string listing(const List<Id>& ids, const Name& name_of) {
    const std::size_t shown = std::min<std::size_t>(ids.size(), 8);
    std::string text;
    for (std::size_t i = 0; i < shown; ++i) {
      if (i > 0) text += i + 1 == ids.size() ? " and " : ", ";
      text += name_of(ids[i]);
    }
    return shown < ids.size() ? message(text, " and ", ids.size() - shown, " more") : text;
  }

  Mesh mesh_;
  Names names_;
  std::vector<Fault> faults_;
};

/// Which nodes touch each other.
struct Contacts {
  /// For each node, the distance at which it touches something; negative if no face lists it.
  Buffer<double> radii;
  /// For each node, the lowest that it coincides with.
  Buffer<Id> leaders;
};

void find_hanging_nodes(const Topology& T, const Contacts& contacts, Findings& findings);

} // namespace faceplex::detail
}
