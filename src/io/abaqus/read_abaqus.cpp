/// The keywords of an Abaqus input deck that define its mesh.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.abaqus_model;
import faceplex.io.abaqus_types;
import faceplex.io.allowance;
import faceplex.io.deck_lines;
import faceplex.io.format;
import faceplex.io.lattice;
import faceplex.io.number_index;
import faceplex.io.text;
import faceplex.io.keywords;
import faceplex.io.notes;
import faceplex.io.deck_frames;

namespace faceplex::io {
namespace {

DeckSet& set_named(DeckSets& sets, const std::string& name) {
  return sets.try_emplace(upper(name), DeckSet{name, {}}).first->second;
}

/// Adds a number, to the last run if it can.
void add_to(DeckSet& set, std::int64_t number) {
  if (Members* run = set.members.empty() ? nullptr : &set.members.back();
      run != nullptr && run->first.instance == own_scope && run->step == 1 && run->label.empty() &&
      run->last == number - 1) {
    run->last = number;
  } else {
    set.members.push_back({{own_scope, number}, number, 1});
  }
}

/// Roughly how many numbers a copy of the scope takes.
std::size_t weight(const Scope& scope) {
  std::size_t total = 100 + (6 * scope.points.size()) + (4 * scope.elements.size()) +
                      (2 * scope.element_nodes.size());
  for (const DeckSets* sets : {&scope.sets, &scope.surfaces, &scope.node_sets})
    for (const auto& [key, set] : *sets) total += 20 + key.size() + (8 * set.members.size());
  return total;
}

class DeckReader {
public:
  explicit DeckReader(Reading& reading)
      : reading_(reading), file_(reading.file), notes_(reading.notes),
        allowance_(reading.allowance), in_(file_, reading.options, allowance_, notes_) {}

  Mesh read() {
    while (const auto keyword = in_.next_keyword()) read_keyword(*keyword);
    if (scope_ != &scopes_.front())
      in_.fail("the file ends inside the part or instance ", quote(scope_->name));
    // A deck without an assembly means its parts as they lie.
    if (instances_.empty())
      for (Scope& part : parts_) scopes_.push_back(std::move(part));
    if (std::ranges::all_of(scopes_, [](const Scope& scope) { return scope.elements.empty(); }))
      in_.fail("the file ends without having defined any *ELEMENT");
    settle_fluid_elements();
    return assemble(scopes_, reading_);
  }

private:
  void read_keyword(const Keyword& keyword) {
    const std::string& name = keyword.name;
    if ((name == "NODE" || name == "ELEMENT") && keyword.has("INPUT"))
      in_.include(keyword["INPUT"]);
    if (name == "FLUIDPROPERTY" || name == "FLUIDCAVITY" || name == "PART") is_for_abaqus_ = true;
    if (name == "NODE") return read_nodes(keyword);
    if (name == "ELEMENT") return read_elements(keyword);
    if (name == "ELSET") return read_set(keyword, &Scope::sets, "ELSET");
    if (name == "NSET") return read_node_set(keyword);
    if (name == "SURFACE") return read_surface(keyword);
    if (name == "SYSTEM") return read_system();
    if (name == "PART") return begin_part(keyword);
    if (name == "INSTANCE") return begin_instance(keyword);
    if (name == "ENDPART" || name == "ENDINSTANCE") return end_scope();
    for (const char* refused : {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT"})
      if (name == refused)
        in_.fail("*", name, " is not read: write the deck with its nodes and elements listed");
  }

  /// The two programs have different elements of this name, both of four nodes.
  void settle_fluid_elements() {
    const auto type = types_.find("F3D4");
    if (type == types_.end()) return;
    const bool is_facet = is_for_abaqus_ || types_.contains("F3D3");
    if (is_facet) type->second = cavity_facet_type();
    notes_.add_for_file("ambiguous types", "by the rest of the deck, F3D4 is taken for ",
                        is_facet ? "Abaqus's quadrilateral" : "CalculiX's tetrahedron");
  }

  /// Whether a parameter's value is `word`, or at least `fewest` of its first letters.
  static bool says(const std::string& value, std::string_view word, std::size_t fewest = 1) {
    return value.size() >= fewest && word.starts_with(upper(value));
  }

  std::string required(const Keyword& keyword, const char* parameter) const {
    if (keyword[parameter].empty()) in_.fail("*", keyword.name, " lacks its ", parameter, "=");
    return keyword[parameter];
  }

  [[nodiscard]] std::int64_t integer(std::string_view field) const {
    const auto value = parse_integer(field);
    if (!value || *value < 0) in_.fail(quote(field), " is not a node or element number");
    return *value;
  }

  /// A field of the current line. One that is left out or empty is 0.
  [[nodiscard]] double real(std::size_t i) const {
    if (i >= in_.fields().size() || in_.fields()[i].empty()) return 0;
    const auto value = parse_real(in_.fields()[i]);
    if (!value) in_.fail(quote(in_.fields()[i]), " is not a number");
    return *value;
  }

  [[nodiscard]] Point point(std::size_t first) const {
    return {real(first), real(first + 1), real(first + 2)};
  }

  [[nodiscard]] Point direction(const Point& vector) const {
    if (!(norm(vector) > 0)) in_.fail("the points of this line do not define an axis");
    return vector / norm(vector);
  }

  /// Takes the instance's name off a field such as "Bolt-1.7" or "Bolt-1.Head".
  [[nodiscard]] std::pair<Instance, std::string> qualified(std::string_view field,
                                                           Instance otherwise) const {
    std::string text = as_utf8(field);
    std::erase(text, '"');
    const std::size_t dot = text.find('.');
    if (dot == std::string::npos) return {otherwise, text};
    const auto instance = instances_.find(upper(text.substr(0, dot)));
    if (instance == instances_.end()) return {otherwise, text};
    return {instance->second, text.substr(dot + 1)};
  }

  void read_nodes(const Keyword& keyword) {
    const std::string system = keyword.has("SYSTEM") ? upper(keyword["SYSTEM"]) : "R";
    if (!says(system, "RECTANGULAR") && !says(system, "CYLINDRICAL") && !says(system, "SPHERICAL"))
      in_.fail("SYSTEM is ", quote(system), ", expected R, C or S");
    DeckSet* set =
        keyword["NSET"].empty() ? nullptr : &set_named(scope_->node_sets, keyword["NSET"]);
    while (in_.next_data()) {
      assert(scope_->points.size() == scope_->node_numbers.size());
      const std::int64_t number = integer(in_.fields()[0]);
      if (in_.fields().size() > 7)
        in_.fail("node ", number, " has ", in_.fields().size() - 1, " values, expected at most 6");
      if (scope_->node_index.add(number, static_cast<Id>(scope_->points.size()))) {
        scope_->points.emplace_back();
        scope_->node_numbers.push_back(number);
      }
      if (set != nullptr) add_to(*set, number);
      // As in Abaqus, the last definition of a node holds.
      const Point given = cartesian(point(1), system[0]);
      scope_->points[static_cast<std::size_t>(scope_->node_index.find(number))] =
          system_ ? (*system_)(given) : given;
    }
  }

  void read_system() {
    system_.reset();
    if (!in_.next_data()) return;
    Frame& frame = system_.emplace(Frame{point(0)});
    if (in_.fields().size() <= 3) return;
    auto& [x, y, z] = frame.axes;
    x = direction(point(3) - frame.origin);
    if (in_.next_data()) z = direction(cross(x, point(0) - frame.origin));
    y = direction(cross(z, x));
    x = cross(y, z);
  }

  const AbaqusType& type_of(const Keyword& keyword) {
    const std::string name = upper(required(keyword, "TYPE"));
    const bool as_solid = keyword.has("SOLIDELEMENTNUMBERING");
    const auto [entry, is_new] = types_.try_emplace(as_solid ? name + " as a solid" : name);
    AbaqusType& type = entry->second;
    if (!is_new) return type;
    type = abaqus_type(name);
    if (as_solid && type.kind == ElementKind::gasket) type = numbered_as_solid(type);
    if (type.kind == ElementKind::unknown) {
      allowance_.spend(file_.contents().size(), 0.1, "its unknown element types");
      type.first_use = message(in_.place(), ": element type ", quote(name));
    }
    return type;
  }

  /// Appends the nodes on the current line, from field `first` on. One that is blank is 0.
  void read_node_fields(std::size_t first) {
    for (std::size_t i = first; i < in_.fields().size(); ++i) {
      const std::string_view field = in_.fields()[i];
      if (const auto plain = parse_integer(field); plain || field.empty()) {
        scope_->element_nodes.push_back({own_scope, plain.value_or(0)});
      } else {
        const auto [holder, number] = qualified(field, own_scope);
        scope_->element_nodes.push_back({holder, integer(number)});
      }
    }
  }

  /// Completes an element that lists its bottom layer only.
  void add_top_layer(DeckElement& element, std::int64_t offset) {
    std::vector<DeckNumber>& nodes = scope_->element_nodes;
    assert(element.start + element.size == nodes.size());
    for (std::size_t i = element.size; i < 2 * element.size; ++i) {
      DeckNumber node = nodes[element.start + node_below(*element.type, i)];
      if (node.number > std::numeric_limits<std::int64_t>::max() - offset)
        in_.fail("OFFSET takes node ", node.number, " past the largest number");
      node.number += offset;
      nodes.push_back(node);
    }
    element.size *= 2;
    element.has_offset = true;
  }

  /// The nodes on the current line, after the element's number, and on the lines that continue it.
  void read_element_nodes(DeckElement& element, std::int64_t offset) {
    constexpr std::size_t full_line = 16;
    const AbaqusType& type = *element.type;
    const std::size_t size = type.layout.to_space.size();
    for (std::size_t first = 1;; first = 0) {
      read_node_fields(first);
      if (type.kind == ElementKind::connector && scope_->element_nodes.size() == element.start + 1)
        scope_->element_nodes.emplace_back();
      element.size = scope_->element_nodes.size() - element.start;
      if (offset > 0 && 2 * element.size == size) add_top_layer(element, offset);
      const bool is_full = in_.fields().size() >= full_line;
      const bool is_open = type.kind == ElementKind::unknown || type.has_optional_nodes;
      if (element.size >= size && !(is_open && is_full && in_.ends_in_comma())) break;
      if ((is_full || in_.ends_in_comma()) && in_.next_data()) continue;
      if (element.size >= size) break;
      in_.fail("element ", element.number, " has ", element.size, " nodes, expected ", size);
    }
    if (type.kind != ElementKind::unknown &&
        element.size > size + (type.kind == ElementKind::beam ? 1 : 0))
      in_.note("elements with more nodes", "element ", element.number, " lists ", element.size,
               " nodes, of which its ", name(type.layout.space), " takes the first ", size);
  }

  void read_elements(const Keyword& keyword) {
    const AbaqusType& type = type_of(keyword);
    const std::int64_t offset =
        type.is_layered() && keyword.has("OFFSET") ? integer(keyword["OFFSET"]) : 0;
    DeckSet* set = keyword["ELSET"].empty() ? nullptr : &set_named(scope_->sets, keyword["ELSET"]);
    while (in_.next_data()) {
      const std::int64_t number = integer(in_.fields()[0]);
      if (!scope_->element_index.add(number, static_cast<Id>(scope_->elements.size())))
        in_.fail("element ", number, " is defined twice");
      scope_->elements.push_back({&type, number, scope_->element_nodes.size()});
      read_element_nodes(scope_->elements.back(), offset);
      if (set != nullptr) add_to(*set, number);
    }
  }

  /// What a field stands for: an element, or the members of one of the `kind` defined before.
  std::vector<Members> members_of(std::string_view field, Instance instance,
                                  DeckSets Scope::* kind) {
    const auto [holder, name] = qualified(field, instance);
    if (const auto number = parse_integer(name)) return {{{holder, *number}}};
    const DeckSets& sets =
        (holder == own_scope ? *scope_ : scopes_[static_cast<std::size_t>(holder)]).*kind;
    auto set = sets.find(upper(name));
    if (set == sets.end()) set = sets.find(keyword_form(name));
    if (set == sets.end() && kind == &Scope::node_sets) {
      in_.note("members of node sets", quote(field),
               " is neither a node number nor a node set, and is passed over");
      return {};
    }
    if (set == sets.end())
      in_.fail(quote(field), " is neither an element number nor the name of a set defined before");
    allowance_.spend(set->second.members.size(), 8, "sets of sets");
    std::vector<Members> members = set->second.members;
    for (Members& member : members)
      if (member.first.instance == own_scope) member.first.instance = holder;
    return members;
  }

  [[nodiscard]] Members generated(Instance instance) const {
    const auto& fields = in_.fields();
    if (fields.size() < 2 || fields.size() > 3)
      in_.fail("GENERATE takes a first number, a last one and maybe a step");
    Members range{{instance, integer(fields[0])},
                  integer(fields[1]),
                  fields.size() == 3 ? integer(fields[2]) : 1};
    if (range.last < range.first.number || range.step == 0)
      in_.fail("GENERATE cannot go from ", range.first.number, " to ", range.last, " in steps of ",
               range.step);
    return range;
  }

  /// The mesh does without a node set that cannot be read.
  void read_node_set(const Keyword& keyword) {
    try {
      read_set(keyword, &Scope::node_sets, "NSET");
      if (keyword["ELSET"].empty()) return;
      std::vector<Members>& members = set_named(scope_->node_sets, keyword["NSET"]).members;
      for (Members& more : members_of(keyword["ELSET"], instance_of(keyword), &Scope::sets)) {
        more.label = nodes_of_element;
        members.push_back(std::move(more));
      }
    } catch (const FileError& error) {
      allowance_.spend(file_.contents().size(), 0.1, "its faulty node sets");
      scope_->node_sets.erase(upper(keyword["NSET"]));
      notes_.add("node sets", [&] { return message(error.what(), "; the node set is left out"); });
    }
  }

  [[nodiscard]] Instance instance_of(const Keyword& keyword) const {
    if (!keyword.has("INSTANCE") || upper(keyword["INSTANCE"]) == upper(scope_->name))
      return own_scope;
    const auto found = instances_.find(upper(keyword["INSTANCE"]));
    if (found == instances_.end()) in_.fail("there is no instance ", quote(keyword["INSTANCE"]));
    return found->second;
  }

  void read_set(const Keyword& keyword, DeckSets Scope::* kind, const char* parameter) {
    const Instance instance = instance_of(keyword);
    const bool generate = keyword.has("GENERATE");
    std::vector<Members>& members = set_named(scope_->*kind, required(keyword, parameter)).members;
    while (in_.next_data()) {
      if (generate) {
        members.push_back(generated(instance));
        continue;
      }
      for (const std::string_view field : in_.fields())
        if (!field.empty())
          for (Members& more : members_of(field, instance, kind))
            members.push_back(std::move(more));
    }
  }

  void read_surface(const Keyword& keyword) {
    if (keyword.has("TYPE") && !says(keyword["TYPE"], "ELEMENT", 2)) {
      // Surfaces of nodes and analytical ones have no faces, but a union may name them.
      set_named(scope_->surfaces, keyword["NAME"]);
      return;
    }
    const bool is_union = says(keyword["COMBINE"], "UNION");
    if (keyword.has("CROP") || (keyword.has("COMBINE") && !is_union))
      in_.fail("cropped surfaces, intersections and differences are not read: list their faces");
    std::vector<Members>& members = set_named(scope_->surfaces, required(keyword, "NAME")).members;
    const std::size_t empty_before = in_.num_empty_lines();
    bool has_data = false;
    for (; in_.next_data(); has_data = true) {
      const auto& fields = in_.fields();
      const std::string label = upper(fields.size() > 1 ? fields[1].substr(0, 12) : "");
      if (!is_union && fields[0].empty()) add_all_elements(members, label);
      for (std::size_t i = 0; i < (is_union ? fields.size() : 1); ++i) {
        if (fields[i].empty()) continue;
        for (Members& more :
             members_of(fields[i], own_scope, is_union ? &Scope::surfaces : &Scope::sets)) {
          if (!is_union) more.label = label;
          members.push_back(std::move(more));
        }
      }
    }
    if (!is_union && (!has_data || in_.num_empty_lines() > empty_before))
      add_all_elements(members, "");
  }

  /// What a blank line of a surface stands for: every element of its part, or of the model.
  void add_all_elements(std::vector<Members>& members, const std::string& label) {
    constexpr std::int64_t last = std::numeric_limits<std::int64_t>::max();
    members.push_back({{own_scope, 0}, last, 1, label});
    if (scope_ != &scopes_.front()) return;
    allowance_.spend(instances_.size(), 8, "the instances in its surfaces");
    for (const auto& [name, instance] : instances_)
      members.push_back({{instance, 0}, last, 1, label});
  }

  /// Checks that a part or an instance may begin here, and returns its name.
  std::string new_scope_name(const Keyword& keyword, bool is_taken) {
    if (scope_ != &scopes_.front())
      in_.fail("*", keyword.name, " comes before the end of ", quote(scope_->name));
    if (is_taken) in_.fail("the name ", quote(keyword["NAME"]), " is used twice");
    system_.reset();
    return required(keyword, "NAME");
  }

  void begin_part(const Keyword& keyword) {
    std::string name = new_scope_name(keyword, part_named_.contains(upper(keyword["NAME"])));
    scope_ = part_named_[upper(name)] = &parts_.emplace_back();
    scope_->name = std::move(name);
  }

  /// The first data line moves the instance, and the second then turns it about an axis.
  void begin_instance(const Keyword& keyword) {
    std::string name = new_scope_name(keyword, instances_.contains(upper(keyword["NAME"])));
    const auto part = part_named_.find(upper(required(keyword, "PART")));
    if (part == part_named_.end()) in_.fail("there is no part ", quote(keyword["PART"]));
    allowance_.spend(weight(*part->second), 1, message("the instance ", quote(name)));
    instances_[upper(name)] = static_cast<Instance>(scopes_.size());
    scope_ = &scopes_.emplace_back(*part->second);
    scope_->name = std::move(name);

    while (in_.next_data()) {
      Frame& frame = placement_ ? *placement_ : placement_.emplace();
      if (in_.fields().size() <= 3) {
        frame.origin += point(0);
      } else if (const double angle = real(6); angle != 0) {
        const Point axis = direction(point(3) - point(0));
        frame.origin = point(0) + turned(frame.origin - point(0), axis, angle);
        for (Point& column : frame.axes) column = turned(column, axis, angle);
      }
    }
  }

  void end_scope() {
    if (placement_)
      for (Point& p : scope_->points) p = (*placement_)(p);
    placement_.reset();
    system_.reset();
    scope_ = &scopes_.front();
  }

  Reading& reading_;
  const InputFile& file_;
  Notes& notes_;
  Allowance& allowance_;
  DeckLines in_;
  std::map<std::string, AbaqusType> types_;
  std::deque<Scope> parts_;
  std::map<std::string, Scope*> part_named_;
  /// What stands outside parts and instances, and then each instance.
  std::deque<Scope> scopes_{1};
  std::map<std::string, Instance> instances_;
  Scope* scope_ = &scopes_.front();
  std::optional<Frame> system_;
  std::optional<Frame> placement_;
  /// Whether a keyword has come that CalculiX does not have.
  bool is_for_abaqus_ = false;
};

} // namespace

Format abaqus_format() {
  return {"Abaqus",
          [](const Clues& file) {
            return file.start.starts_with('*') || (file.extension == ".INP" && file.has("\n*"));
          },
          [](Reading& reading) { return DeckReader(reading).read(); }};
}

} // namespace faceplex::io
