#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.id_lists;
import faceplex.topology.corners;
import faceplex.io.abaqus_model;
import faceplex.io.abaqus_types;
import faceplex.io.allowance;
import faceplex.io.lattice;
import faceplex.io.loose_face;
import faceplex.io.mesh_builder;
import faceplex.io.number_index;
import faceplex.io.text;
import faceplex.io.notes;
import faceplex.io.reading;

namespace faceplex::io {
namespace {

/// An element, by the position of its scope and its own in that.
struct ElementPlace {
  std::size_t scope;
  std::size_t element;
};

/// The face that an element became; -1 if it was left out.
struct Placed {
  int dim = 0;
  Id face = -1;
};

using FacesByDim = std::array<std::vector<Id>, 4>;

/// Makes a mesh of a deck that has been read whole, since a deck may name a node before defining
/// it. The scopes' nodes follow one another, then each element becomes a face, and last the sets
/// and surfaces become groups. A surface adds faces of its own, whose repeats `MeshBuilder` merges.
class Assembler {
public:
  Assembler(const std::deque<Scope>& scopes, Reading& reading)
      : scopes_(scopes), reading_(reading), file_(reading.file.name()),
        allowance_(reading.allowance), notes_(reading.notes), faces_(scopes.size()) {}

  Mesh assemble() {
    for (const Scope& scope : scopes_) {
      assert(scope.points.size() == scope.node_numbers.size());
      first_nodes_.push_back(static_cast<Id>(mesh_.points.size()));
      mesh_.points.insert(mesh_.points.end(), scope.points.begin(), scope.points.end());
      mesh_.node_numbers.insert(mesh_.node_numbers.end(), scope.node_numbers.begin(),
                                scope.node_numbers.end());
    }
    for_each_element([&](ElementPlace place) { add_element(place); });
    for_each_element([&](ElementPlace place) { check_unknown(place); });
    for (std::size_t scope = 0; scope < scopes_.size(); ++scope) {
      for (const auto& [key, set] : scopes_[scope].sets) add_group(scope, set, false);
      for (const auto& [key, set] : scopes_[scope].surfaces) add_group(scope, set, true);
      for (const auto& [key, set] : scopes_[scope].node_sets) add_node_group(scope, set);
    }
    return mesh_.finish(reading_);
  }

private:
  template <class... Parts>
  [[noreturn]] void fail(std::size_t scope, const Parts&... parts) const {
    const std::string& name = scopes_[scope].name;
    throw FileError(
        message(file_, ": ", name.empty() ? "" : message("in ", quote(name), ", "), parts...));
  }

  template <class Visit>
  void for_each_element(const Visit& visit) const {
    for (std::size_t scope = 0; scope < scopes_.size(); ++scope)
      for (std::size_t i = 0; i < scopes_[scope].elements.size(); ++i) visit({scope, i});
  }

  static std::size_t scope_of(const DeckNumber& number, std::size_t user) {
    return number.instance == own_scope ? user : static_cast<std::size_t>(number.instance);
  }

  [[nodiscard]] const DeckElement& element_at(ElementPlace place) const {
    return scopes_[place.scope].elements[place.element];
  }

  /// "element 7" or "element 7 of "Bolt-1"".
  [[nodiscard]] std::string name_of(ElementPlace place) const {
    const std::string& scope = scopes_[place.scope].name;
    return message("element ", element_at(place).number,
                   scope.empty() ? "" : " of " + quote(scope));
  }

  [[nodiscard]] const DeckNumber& listed(ElementPlace place, std::size_t i) const {
    assert(i < element_at(place).size);
    return scopes_[place.scope].element_nodes[element_at(place).start + i];
  }

  /// The `i`th node that the element lists; -1 if the file does not define it.
  [[nodiscard]] Id find_node(ElementPlace place, std::size_t i) const {
    const std::size_t scope = scope_of(listed(place, i), place.scope);
    const Id found = scopes_[scope].node_index.find(listed(place, i).number);
    return found < 0 ? -1 : first_nodes_[scope] + found;
  }

  [[nodiscard]] Id defined_node(ElementPlace place, std::size_t i) const {
    const Id node = find_node(place, i);
    if (node < 0)
      fail(place.scope, "element ", element_at(place).number, " names node ",
           listed(place, i).number, ", which the file does not have");
    return node;
  }

  /// The node, which has no number in the file, halfway between two others or on top of one.
  Id added_node(Id a, Id b) {
    const auto [entry, is_new] = added_nodes_.try_emplace({std::min(a, b), std::max(a, b)},
                                                          static_cast<Id>(mesh_.points.size()));
    if (is_new) {
      const Row<const Point> x = mesh_.points;
      mesh_.points.push_back((x[a] + x[b]) / 2);
    }
    return entry->second;
  }

  /// The element's nodes in the order of its space, before any collapse.
  [[nodiscard]] std::vector<Id> nodes_of(ElementPlace place) {
    const DeckElement& element = element_at(place);
    const auto& [space, to_space] = element.type->layout;
    std::vector<Id> all(static_cast<std::size_t>(num_nodes(space)), -1);
    const Row<Id> at = all;
    for (std::size_t i = 0; i < to_space.size(); ++i) {
      if (element.has_offset && 2 * i >= to_space.size() && find_node(place, i) < 0) {
        const Id below = defined_node(place, node_below(*element.type, i));
        at[to_space[i]] = added_node(below, below);
      } else {
        at[to_space[i]] = defined_node(place, i);
      }
    }
    if (to_space.size() == all.size()) return all;
    for (const LocalFace edge : each_local_face(space, 1))
      if (Id& middle = at[nodes(edge)[2]]; middle < 0)
        middle = added_node(at[nodes(edge)[0]], at[nodes(edge)[1]]);
    assert(std::ranges::count(all, -1) == 0 && "a type lacks only the middles of edges");
    return all;
  }

  /// Whether an end of the element is 0 or blank, where its type allows that.
  [[nodiscard]] bool lacks_end(ElementPlace place, std::size_t end) const {
    const ElementKind kind = element_at(place).type->kind;
    return (kind == ElementKind::connector || kind == ElementKind::network) &&
           listed(place, end).number == 0 && find_node(place, end) < 0;
  }

  void leave_out_nodes(ElementPlace place, std::size_t first) {
    for (std::size_t i = first; i < element_at(place).size; ++i)
      if (const Id node = find_node(place, i); node >= 0) notes_.leave_out(node);
  }

  Placed place_element(ElementPlace place) {
    const DeckElement& element = element_at(place);
    const auto& [space, to_space] = element.type->layout;
    const auto add = [&](const ReferenceSpace& real, Row<const Id> nodes) {
      return Placed{num_dims(real), mesh_.add_face(real, nodes, element.number)};
    };
    if (element.type->kind == ElementKind::unknown) return {};
    if (lacks_end(place, 0) || lacks_end(place, to_space.size() - 1)) {
      const bool is_network = element.type->kind == ElementKind::network;
      notes_.add("elements with one end", [&] {
        return message(file_, ": ", name_of(place),
                       is_network ? " enters or leaves a network from no place, and is left out"
                                  : " joins a node to the ground, and becomes a point");
      });
      if (is_network) return {};
      const Id node = defined_node(place, lacks_end(place, 0) ? 1 : 0);
      return add(ReferenceSpace(), {&node, 1});
    }
    const std::vector<Id> nodes = nodes_of(place);
    if (to_space.size() < nodes.size())
      notes_.add("gaskets", [&] {
        return message(file_, ": ", name_of(place), " gains nodes between its layers, to be a ",
                       name(space));
      });
    const auto real = collapsed(space, nodes);
    return real ? add(real->space, real->nodes) : add(space, nodes);
  }

  void add_element(ElementPlace place) {
    assert(faces_[place.scope].size() == place.element);
    const Placed placed = faces_[place.scope].emplace_back(place_element(place));
    leave_out_nodes(place, placed.face < 0 ? 0 : element_at(place).type->layout.to_space.size());
  }

  /// An element of an unknown type is left out only if it cannot be one of the cells.
  void check_unknown(ElementPlace place) {
    const DeckElement& element = element_at(place);
    if (element.type->kind != ElementKind::unknown) return;
    const std::string& use = element.type->first_use;
    if (element.type->most_dims >= mesh_.dimension() &&
        std::cmp_greater(element.size, mesh_.dimension()))
      throw FileError(message(use, " is not one whose order of nodes faceplex knows"));
    notes_.add("elements of unknown types",
               [&] { return message(use, " is not known, so ", name_of(place), " is left out"); });
  }

  /// The facets of a continuum element.
  [[nodiscard]] std::vector<LooseFace> facets_of(ElementPlace place) {
    const AbaqusType& type = *element_at(place).type;
    if (!type.is_continuum()) return {};
    const std::vector<Id> nodes = nodes_of(place);
    std::vector<LooseFace> facets;
    for (const LocalFace local :
         each_local_face(type.layout.space, num_dims(type.layout.space) - 1))
      if (auto facet = side_of(nodes, local)) facets.push_back(std::move(*facet));
    return facets;
  }

  int& uses_of(const LooseFace& facet) {
    const Id number = facet_numbers_.add(facet.nodes, facet_uses_.count());
    return number < facet_uses_.count() ? facet_uses_[number] : facet_uses_.emplace_back(0);
  }

  void add_surface_face(const LooseFace& face, FacesByDim& group) {
    allowance_.spend(face.nodes.size(), 4, "the faces of its surfaces");
    group[static_cast<std::size_t>(num_dims(face.space))].push_back(
        mesh_.add_face(face.space, face.nodes, no_number));
  }

  /// A surface without labels has the facets that no other element shares.
  void add_free_facets(ElementPlace place, FacesByDim& group) {
    if (facet_uses_.empty())
      for_each_element([&](ElementPlace other) {
        for (const LooseFace& facet : facets_of(other)) ++uses_of(facet);
      });
    allowance_.spend(1, 24, "the faces of its surfaces");
    for (const LooseFace& facet : facets_of(place))
      if (uses_of(facet) == 1) add_surface_face(facet, group);
  }

  void add_member(ElementPlace place, const std::string* label, FacesByDim& group) {
    const DeckElement& element = element_at(place);
    const auto [dim, placed] = faces_[place.scope][place.element];
    if (placed < 0) return;
    if (label != nullptr && !label->empty() && dim == num_dims(element.type->layout.space)) {
      const auto local = labelled_face(*element.type, *label);
      if (!local)
        fail(place.scope, "a surface names the face ", quote(*label), " of element ",
             element.number, ", which a ", name(element.type->layout.space), " does not have");
      if (num_dims(*local) < dim) {
        const std::vector<Id> nodes = nodes_of(place);
        if (const auto face = side_of(nodes, *local)) add_surface_face(*face, group);
        return;
      }
    } else if (label != nullptr && element.type->is_continuum()) {
      return add_free_facets(place, group);
    }
    group[static_cast<std::size_t>(dim)].push_back(placed);
  }

  /// The positions of the members in their scope. A long range is not walked through.
  std::vector<Id> positions(const Members& members, const Scope& scope, bool of_nodes = false) {
    const std::int64_t first = members.first.number;
    const NumberIndex& index = of_nodes ? scope.node_index : scope.element_index;
    if (members.step == 0) return {index.find(first)};
    const std::size_t size = of_nodes ? scope.points.size() : scope.elements.size();
    assert(members.step > 0 && members.last >= first);
    const auto length = static_cast<std::size_t>((members.last - first) / members.step) + 1;
    allowance_.spend(std::min(length, size), 1, "a generated set");
    std::vector<Id> found;
    for (std::size_t i = 0; i < std::min(length, size); ++i) {
      const std::int64_t number = length < size
                                      ? first + (static_cast<std::int64_t>(i) * members.step)
                                  : of_nodes ? scope.node_numbers[i]
                                             : scope.elements[i].number;
      if (number < first || number > members.last || (number - first) % members.step != 0) continue;
      if (const Id position = index.find(number); position >= 0) found.push_back(position);
    }
    return found;
  }

  [[nodiscard]] std::string full_name(std::size_t user, const DeckSet& set) {
    const std::string& prefix = scopes_[user].name;
    allowance_.spend(prefix.size() + set.name.size(), 1, "the names of its sets");
    return message(prefix, prefix.empty() ? "" : ".", set.name);
  }

  void add_node_group(std::size_t user, const DeckSet& set) {
    std::vector<Id> nodes;
    for (const Members& members : set.members) {
      const std::size_t scope = scope_of(members.first, user);
      const bool of_nodes = members.label != nodes_of_element;
      for (const Id position : positions(members, scopes_[scope], of_nodes)) {
        if (position < 0) {
          notes_.add_for_file("members of node sets", "the node set ", quote(set.name), " names ",
                              of_nodes ? "node " : "element ", members.first.number,
                              ", which the file does not have");
        } else if (of_nodes) {
          nodes.push_back(first_nodes_[scope] + position);
        } else {
          const ElementPlace place{scope, static_cast<std::size_t>(position)};
          allowance_.spend(element_at(place).size, 1, "the members of its node sets");
          for (std::size_t i = 0; i < element_at(place).size; ++i)
            nodes.push_back(find_node(place, i));
        }
      }
    }
    std::erase(nodes, -1);
    if (!nodes.empty()) mesh_.node_groups.push_back({full_name(user, set), std::move(nodes)});
  }

  void add_group(std::size_t user, const DeckSet& set, bool is_surface) {
    FacesByDim group;
    for (const Members& members : set.members) {
      const std::size_t scope = scope_of(members.first, user);
      for (const Id position : positions(members, scopes_[scope])) {
        if (position < 0)
          fail(user, quote(set.name), " names element ", members.first.number,
               ", which the file does not have");
        add_member({scope, static_cast<std::size_t>(position)},
                   is_surface ? &members.label : nullptr, group);
      }
    }
    for (std::size_t dim = 0; dim < group.size(); ++dim)
      if (!group[dim].empty())
        mesh_.groups.push_back(
            {static_cast<int>(dim), full_name(user, set), std::move(group[dim])});
  }

  const std::deque<Scope>& scopes_;
  Reading& reading_;
  const std::string& file_;
  Allowance& allowance_;
  Notes& notes_;
  MeshBuilder mesh_;
  std::vector<Id> first_nodes_;
  /// By scope and element.
  std::vector<std::vector<Placed>> faces_;
  std::map<std::pair<Id, Id>, Id> added_nodes_;
  detail::CornerMap facet_numbers_;
  detail::ById<int> facet_uses_;
};

} // namespace

Mesh assemble(const std::deque<Scope>& scopes, Reading& reading) {
  return Assembler(scopes, reading).assemble();
}

} // namespace faceplex::io
