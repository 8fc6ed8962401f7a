/// What an Abaqus deck defines, still in the deck's own numbers.
export module faceplex.io.abaqus_model;

import faceplex.std;
import faceplex;
import faceplex.io.abaqus_types;
import faceplex.io.number_index;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// The instance that a number belongs to, by its position in the model, or the scope that names it.
using Instance = int;
inline constexpr Instance own_scope = -1;

struct DeckNumber {
  Instance instance = own_scope;
  std::int64_t number = 0;
};

struct DeckElement {
  const AbaqusType* type;
  std::int64_t number;
  /// Where its nodes start in `Scope::element_nodes`, and how many it lists.
  std::size_t start;
  std::size_t size = 0;
  /// Whether its top layer comes from OFFSET=, and so may name nodes that are not defined.
  bool has_offset = false;
};

/// Which of the nodes of a gasket or cohesive element, as they are listed, lies below node `top`.
inline std::size_t node_below(const AbaqusType& type, std::size_t top) {
  const std::size_t size = type.layout.to_space.size();
  const bool goes_round = type.kind == ElementKind::cohesive && num_dims(type.layout.space) == 2;
  return goes_round ? size - 1 - top : top - (size / 2);
}

/// One element of a set, or those that exist of a generated range.
struct Members {
  DeckNumber first;
  std::int64_t last = 0;
  /// 0 for a single element.
  std::int64_t step = 0;
  /// In a surface, the label of the face.
  std::string label{};
};

inline constexpr std::string_view nodes_of_element = "element";

struct DeckSet {
  std::string name;
  std::vector<Members> members;
};

/// By the name in upper case.
using DeckSets = std::map<std::string, DeckSet>;

/// A part, an instance, or what stands outside both. Each has numbers and names of its own.
struct Scope {
  std::string name;
  std::vector<Point> points;
  std::vector<std::int64_t> node_numbers;
  NumberIndex node_index;
  std::vector<DeckElement> elements;
  std::vector<DeckNumber> element_nodes;
  NumberIndex element_index;
  DeckSets sets;
  DeckSets surfaces;
  /// A member with the label `nodes_of_element` stands for the nodes of an element.
  DeckSets node_sets;
};

/// The mesh of all the scopes together. Groups of a named scope are called "scope.set".
Mesh assemble(const std::deque<Scope>& scopes, Reading& reading);

} // namespace faceplex::io
}
