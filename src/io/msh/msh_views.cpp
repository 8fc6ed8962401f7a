#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.msh_values;
import faceplex.io.msh_views;
import faceplex.io.number_index;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// One step of a view, or a part of one.
struct View {
  std::string_view kind;
  /// At the first value.
  MshValues in;
  std::string name{};
  double time = 0;
  std::int64_t step = 0;
  std::size_t width = 1;
  std::size_t count = 0;
};

/// It is text, in a binary file too.
View read_head(const ViewSection& section) {
  View view{section.kind, section.start};
  MshValues& in = view.in;
  for (std::int64_t count = in.integer(), i = 0; i < count; ++i) {
    if (!in.more()) in.fail_at_end();
    if (const std::string_view text = in.line(); i == 0) view.name = as_utf8(unquoted(text));
  }
  for (std::int64_t count = in.integer(), i = 0; i < count; ++i)
    if (const double value = in.real(); i == 0) view.time = value;
  std::array<std::int64_t, 3> tags{0, 1, 0};
  for (std::int64_t count = in.integer(), i = 0; i < count; ++i)
    if (const std::int64_t value = in.integer(); i < 3) tags[static_cast<std::size_t>(i)] = value;
  in.line();
  if (tags[1] < 1 || tags[1] > 1000)
    in.fail("a view has ", tags[1], " components, expected 1 to 1000");
  view.step = tags[0];
  view.width = static_cast<std::size_t>(tags[1]);
  view.count = in.checked(tags[2], view.width + 1, "values");
  return view;
}

class ViewReader {
public:
  ViewReader(const Mesh& mesh, Reading& reading) : mesh_(mesh), reading_(reading) {}

  Mesh read(const std::vector<ViewSection>& sections) {
    std::vector<View> views;
    for (const ViewSection& section : sections)
      attempt(reading_.wants_arrays, [&] { views.push_back(read_head(section)); });
    std::map<std::int64_t, double> times;
    std::map<std::string, std::set<std::int64_t>> steps_of;
    for (const View& view : views) {
      if (!is_about_mesh(view)) times.try_emplace(view.step, view.time);
      steps_of[view.name].insert(view.step);
    }
    std::vector<std::int64_t> steps;
    for (const auto& [step, time] : times) {
      steps.push_back(step);
      if (times.size() > 1 || time != 0) reading_.times.push_back(time);
    }
    const std::int64_t wanted = steps.empty() ? 0 : steps[reading_.step_among(steps.size())];
    // A view with a single step holds at all times.
    for (const View& view : views)
      if (is_about_mesh(view) ||
          (reading_.wants_arrays && (view.step == wanted || steps_of[view.name].size() == 1)))
        attempt(reading_.wants_arrays || !is_group(view), [&] { read_values(view); });
    join_components(reading_.node_arrays, [](const NodeArray& /*array*/) { return 0; });
    join_components(reading_.face_arrays, [](const FaceArray& array) { return array.dimension; });
    return groups_.empty() ? mesh_ : with_node_groups(mesh_, std::move(groups_));
  }

private:
  static bool is_group(const View& view) {
    return view.kind == "NodeData" && view.name.starts_with(node_group_prefix);
  }

  /// Such a view is no step, and is read whether or not arrays are wanted.
  static bool is_about_mesh(const View& view) {
    return is_group(view) || (view.kind == "NodeData" && view.name == hanging_array_name);
  }

  void attempt(bool notes_failure, const auto& read) {
    constexpr int most_failures = 100;
    try {
      if (failures_ < most_failures) read();
    } catch (const FileError& error) {
      ++failures_;
      if (notes_failure)
        reading_.notes.add("views",
                           [&] { return message(error.what(), "; the view is left out"); });
    }
  }

  /// The faces of all dimensions are counted through.
  const NumberIndex& index(bool of_nodes) {
    std::optional<NumberIndex>& known = of_nodes ? nodes_ : elements_;
    if (known) return *known;
    known.emplace();
    Id first = 0;
    for (int dim = 0; dim <= (of_nodes ? 0 : num_dims(mesh_)); first += num_faces(mesh_, dim++)) {
      const Row<const std::int64_t> numbers =
          of_nodes ? node_file_numbers(mesh_) : face_file_numbers(mesh_, dim);
      known->expect(numbers.size());
      for (Id next = first; const std::int64_t number : numbers) known->add(number, next++);
    }
    return *known;
  }

  void read_values(View view) {
    if (view.kind == "ElementNodeData")
      view.in.fail(quote(view.name),
                   " has values at the nodes of each element, which no array holds");
    const bool on_nodes = view.kind == "NodeData";
    const NumberIndex& numbers = index(on_nodes);
    std::vector<Id> ids;
    std::vector<double> values;
    for (std::size_t i = 0; i < view.count; ++i) {
      ids.push_back(numbers.find(view.in.small()));
      for (std::size_t k = 0; k < view.width; ++k) values.push_back(view.in.number());
    }
    assert(values.size() == ids.size() * view.width);
    if (const auto unknown = std::ranges::count(ids, -1); unknown > 0)
      reading_.notes.add_for_file("values of views", "the view ", quote(view.name), " has ",
                                  unknown, " values on ", on_nodes ? "nodes" : "elements",
                                  " that are not in the mesh");
    if (is_group(view)) {
      std::erase(ids, -1);
      return groups_.push_back({view.name.substr(node_group_prefix.size()), std::move(ids)});
    }
    Id first = 0;
    for (int dim = 0; dim <= (on_nodes ? 0 : num_dims(mesh_)); first += num_faces(mesh_, dim++)) {
      const auto size =
          static_cast<std::size_t>(on_nodes ? num_nodes(mesh_) : num_faces(mesh_, dim));
      const auto is_here = [&](Id id) {
        return id >= first && static_cast<std::size_t>(id - first) < size;
      };
      if (!on_nodes && std::ranges::none_of(ids, is_here)) continue;
      const Row<double> out = on_nodes ? reading_.node_values(view.name, view.width, size)
                                       : reading_.face_values(dim, view.name, view.width, size);
      for (std::size_t i = 0; i < ids.size(); ++i)
        if (is_here(ids[i]))
          std::copy_n(&values[i * view.width], view.width,
                      &out[static_cast<std::size_t>(ids[i] - first) * view.width]);
    }
  }

  /// Makes one array of "u[0]" and "u[1]", as an array is written that Gmsh has no view for.
  template <class Array, class DimensionOf>
  static void join_components(std::vector<Array>& arrays, const DimensionOf& dimension_of) {
    std::map<std::pair<int, std::string>, Array*> by_name;
    for (Array& array : arrays) by_name[{dimension_of(array), array.name}] = &array;
    for (Array& first : arrays) {
      if (!first.name.ends_with("[0]")) continue;
      const std::string name = first.name.substr(0, first.name.size() - 3);
      std::vector<Array*> parts;
      for (auto next = by_name.begin();
           (next = by_name.find({dimension_of(first), message(name, '[', parts.size(), ']')})) !=
               by_name.end() &&
           next->second->num_components == 1;)
        parts.push_back(next->second);
      if (parts.size() < 2 || parts.size() == 3 || parts.size() == 9 ||
          by_name.contains({dimension_of(first), name}))
        continue;
      assert(std::ranges::all_of(
          parts, [&](const Array* part) { return part->values.size() == first.values.size(); }));
      List<double> values;
      for (std::size_t i = 0; i < first.values.size(); ++i)
        for (const Array* part : parts) values.push_back(part->values[i]);
      for (Array* part : parts) part->num_components = 0;
      first.name = name;
      first.values = std::move(values);
      first.num_components = static_cast<int>(parts.size());
    }
    std::erase_if(arrays, [](const Array& array) { return array.num_components == 0; });
  }

  const Mesh& mesh_;
  Reading& reading_;
  std::optional<NumberIndex> nodes_;
  std::optional<NumberIndex> elements_;
  std::vector<NodeGroup> groups_;
  int failures_ = 0;
};

} // namespace

Mesh read_views(const std::vector<ViewSection>& sections, const Mesh& mesh, Reading& reading) {
  return ViewReader(mesh, reading).read(sections);
}

} // namespace faceplex::io
