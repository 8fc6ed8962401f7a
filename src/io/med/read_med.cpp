/// Reading MED, the format of Salome and code_aster. It stores one component after the other.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.lattice;
import faceplex.io.mesh_builder;
import faceplex.io.text;

namespace faceplex::io {
namespace {

using Placed = MeshBuilder::Placed;

struct MedShape {
  Shape shape;
  /// Its types, each with the number of its nodes.
  std::map<std::string, int> types;
  /// Which corner of the reference cell each of its own is: solids are wound the other way.
  std::vector<Id> corners;
  /// The corners that each further node lies in the middle of.
  JaggedArray<Id> middles{};
};

// clang-format off
const std::vector<MedShape>& med_shapes() {
  static const std::vector<MedShape> shapes{
    {Shape::vertex, {{"PO1", 1}}, {0}},
    {Shape::segment, {{"SE2", 2}, {"SE3", 3}, {"SE4", 4}}, {0, 1}},
    {Shape::triangle, {{"TR3", 3}, {"TR6", 6}, {"TR7", 7}}, {0, 1, 2}, {{0, 1}, {1, 2}, {2, 0}}},
    {Shape::quadrilateral, {{"QU4", 4}, {"QU8", 8}, {"QU9", 9}}, {0, 1, 2, 3},
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 2}}},
    {Shape::tetrahedron, {{"TE4", 4}, {"T10", 10}}, {0, 2, 1, 3},
     {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}},
    {Shape::pyramid, {{"PY5", 5}, {"P13", 13}}, {0, 3, 2, 1, 4},
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}}},
    {Shape::wedge, {{"PE6", 6}, {"P15", 15}, {"P18", 18}}, {0, 2, 1, 3, 5, 4},
     {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}, {0, 4}, {1, 5}, {2, 3}}},
    {Shape::hexahedron, {{"HE8", 8}, {"H20", 20}, {"H27", 27}}, {0, 3, 2, 1, 4, 7, 6, 5},
     {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7},
      {0, 2}, {0, 5}, {1, 6}, {2, 7}, {3, 4}, {4, 6}, {0, 6}}}};
  return shapes;
}
// clang-format on

ElementType type_of(const MedShape& known, int size) {
  const ReferenceSpace space =
      reference_space(known.shape, known.shape == Shape::triangle ? std::min(size, 6) : size);
  if (num_dims(space) < 2) return in_own_order(space);
  const Sites corners = corner_sites(known.shape, order(space));
  Sites sites;
  for (const Id corner : known.corners) sites.push_back(corners[static_cast<std::size_t>(corner)]);
  for (std::size_t i = 0; std::cmp_less(sites.size(), num_nodes(space)); ++i)
    sites.push_back((sites[static_cast<std::size_t>(known.middles[i][0])] +
                     sites[static_cast<std::size_t>(known.middles[i][1])]) /
                    2);
  return match(space, sites);
}

class MedReader {
public:
  explicit MedReader(Reading& reading)
      : reading_(reading), file_(open_hdf5(reading.file.name(), reading)) {}

  Mesh read() {
    const std::vector<std::string> meshes = file_->children("/ENS_MAA");
    if (meshes.empty()) reading_.fail("this MED file holds no mesh");
    for (std::size_t i = 1; i < meshes.size(); ++i)
      reading_.notes.add_for_file("meshes", "only the mesh ", quote(meshes[0]), " is read, not ",
                                  quote(meshes[i]));
    if (reading_.wants_arrays && !file_->children("/CHA").empty())
      reading_.notes.add_for_file("fields", "the fields of MED files are not read");
    const std::string mesh = "/ENS_MAA/" + meshes[0];
    if (number(mesh, "TYP").value_or(0) != 0)
      reading_.fail("the mesh ", quote(meshes[0]),
                    " is a structured grid; save it as an unstructured mesh");
    // From version 3 on, a mesh has steps, and its families lie apart from it.
    const std::vector<std::string> steps = file_->children(mesh);
    const std::string step =
        file_->has(mesh + "/NOE") || steps.empty() ? mesh : message(mesh, "/", steps[0]);
    read_families(file_->has(mesh + "/FAS") ? mesh + "/FAS" : "/FAS/" + meshes[0]);
    read_nodes(step + "/NOE", number(mesh, "ESP").value_or(number(mesh, "DIM").value_or(0)));
    for (const char* kind : {"/MAI", "/FAC", "/ARE"})
      for (const std::string& type : file_->children(step + kind))
        read_elements(message(step, kind, "/", type), type);
    for (auto& [key, members] : groups_)
      key.first < 0 ? mesh_.node_groups.push_back({key.second, std::move(members)})
                    : mesh_.groups.push_back({key.first, key.second, std::move(members)});
    return mesh_.finish(reading_);
  }

private:
  [[nodiscard]] std::optional<Id> number(const std::string& path, const char* name) const {
    const std::vector<double> values = file_->attribute(path, name);
    return values.empty() || !(std::abs(values[0]) <= max_id)
               ? std::nullopt
               : std::optional(static_cast<Id>(values[0]));
  }

  /// A value for each of `count` things; none if the dataset is not there.
  [[nodiscard]] std::vector<Id> one_each(const std::string& path, std::size_t count) const {
    if (!file_->has(path)) return {};
    std::vector<Id> values = file_->ids(path);
    if (values.size() != count)
      reading_.fail("the dataset ", quote(path), " has ", values.size(), " values, expected ",
                    count);
    return values;
  }

  /// The number of rows of a dataset, which must agree with what it says of itself.
  [[nodiscard]] std::size_t num_rows(const std::string& path, std::size_t size,
                                     std::size_t width) const {
    assert(width > 0);
    const std::size_t count = size / width;
    if (size % width != 0 ||
        std::cmp_not_equal(number(path, "NBR").value_or(static_cast<Id>(count)), count))
      reading_.fail("the dataset ", quote(path), " has ", size, " values, expected ", width,
                    " for each of ", number(path, "NBR").value_or(0));
    return count;
  }

  void read_families(const std::string& folder) {
    constexpr std::size_t name_size = 80;
    for (const bool of_nodes : {false, true}) {
      const std::string kind = folder + (of_nodes ? "/NOEUD/" : "/ELEME/");
      for (const std::string& family : file_->children(kind)) {
        if (!file_->has(kind + family + "/GRO/NOM")) continue;
        std::vector<std::string>& names =
            families_[{of_nodes, number(kind + family, "NUM").value_or(0)}];
        const std::string text = file_->bytes(kind + family + "/GRO/NOM");
        for (std::size_t at = 0; at < text.size(); at += name_size) {
          const std::string_view padded = std::string_view(text).substr(at, name_size);
          if (const auto name = trimmed(padded.substr(0, padded.find('\0'))); !name.empty())
            names.push_back(as_utf8(name));
        }
      }
    }
  }

  /// Puts things into the groups of their families. Nodes have the dimension -1.
  void join_groups(const std::string& folder, const std::vector<Placed>& placed) {
    std::map<std::pair<int, Id>, std::vector<Id>> by_family;
    for (std::size_t i = 0; const Id family : one_each(folder + "/FAM", placed.size())) {
      by_family[{placed[i].dim, family}].push_back(placed[i].face);
      ++i;
    }
    for (const auto& [key, members] : by_family)
      for (const std::string& name : families_[{key.first < 0, key.second}]) {
        reading_.allowance.spend(members.size(), 1, "the members of its groups");
        std::vector<Id>& group = groups_[{key.first, name}];
        group.insert(group.end(), members.begin(), members.end());
      }
  }

  void read_nodes(const std::string& folder, Id num_axes) {
    if (num_axes < 1 || num_axes > 3)
      reading_.fail("its nodes have ", num_axes, " coordinates, expected 1 to 3");
    const std::vector<double> values = file_->numbers(folder + "/COO");
    const std::size_t count =
        num_rows(folder + "/COO", values.size(), static_cast<std::size_t>(num_axes));
    mesh_.points.resize(count);
    for (std::size_t i = 0; i < values.size(); ++i) mesh_.points[i % count][i / count] = values[i];
    const std::vector<Id> numbers = one_each(folder + "/NUM", count);
    std::vector<Placed> placed;
    for (std::size_t i = 0; i < count; ++i) {
      mesh_.node_numbers.push_back(numbers.empty() ? static_cast<Id>(i + 1) : numbers[i]);
      placed.push_back({-1, static_cast<Id>(i)});
    }
    join_groups(folder, placed);
  }

  /// The starts of rows among `size` values, and their end, from 0 up.
  [[nodiscard]] std::vector<Id> offsets(const std::string& path, std::size_t size) const {
    std::vector<Id> starts = file_->ids(path);
    if (starts.empty() || starts[0] != 1 || !std::ranges::is_sorted(starts) ||
        std::cmp_not_equal(starts.back() - 1, size))
      reading_.fail("the offsets in ", quote(path), " do not ascend from 1 to ", size + 1);
    for (Id& start : starts) --start;
    return starts;
  }

  std::vector<Placed> add_polytopes(const std::string& folder, std::vector<Id> nodes,
                                    bool are_solid) {
    std::vector<Id> starts = offsets(folder + "/INN", nodes.size());
    const auto loops = JaggedArray<Id>::from_offsets(std::move(nodes), std::move(starts));
    std::vector<Placed> placed;
    if (!are_solid) {
      for (const auto loop : loops) placed.push_back(mesh_.add_polygon(loop, ++num_elements_));
      return placed;
    }
    const std::vector<Id> firsts = offsets(folder + "/IFN", loops.size());
    for (std::size_t i = 0; i + 1 < firsts.size(); ++i) {
      JaggedArray<Id> faces;
      for (Id face = firsts[i]; face < firsts[i + 1]; ++face) faces.push_back(loops[face]);
      placed.push_back(mesh_.add_polyhedron(faces, ++num_elements_, reading_));
    }
    return placed;
  }

  std::vector<Placed> add_standard(const std::string& folder, const std::vector<Id>& nodes,
                                   const std::string& name) {
    const auto known = std::ranges::find_if(
        med_shapes(), [&](const MedShape& each) { return each.types.contains(name); });
    if (known == med_shapes().end())
      reading_.fail("the element type ", quote(name), " is not one that faceplex knows");
    const ElementType type = type_of(*known, known->types.at(name));
    const std::size_t width = type.to_space.size();
    const std::size_t count =
        num_rows(folder + "/NOD", nodes.size(), static_cast<std::size_t>(known->types.at(name)));
    if (width * count < nodes.size())
      reading_.notes.add_for_file("types with more nodes", "the elements of type ", name, " keep ",
                                  width, " nodes");
    for (std::size_t i = width * count; i < nodes.size(); ++i) reading_.notes.leave_out(nodes[i]);
    assert(width * count <= nodes.size());
    std::vector<Id> rows(width * count);
    for (std::size_t k = 0; k < width; ++k)
      for (std::size_t i = 0; i < count; ++i) rows[(width * i) + k] = nodes[(count * k) + i];
    const Id first = mesh_.add_plain_faces(type, rows, num_elements_ + 1);
    std::vector<Placed> placed(count);
    for (std::size_t i = 0; i < count; ++i) {
      ++num_elements_;
      placed[i] = first < 0 ? mesh_.add_element(type, {&rows[width * i], width}, num_elements_)
                            : Placed{num_dims(type.space), first + static_cast<Id>(i)};
    }
    return placed;
  }

  void read_elements(const std::string& folder, const std::string& type) {
    if (file_->has(folder + "/DES") && !file_->has(folder + "/NOD"))
      reading_.fail(
          "its elements list their faces, not their nodes; save it with nodal connectivity");
    std::vector<Id> nodes = file_->ids(folder + "/NOD");
    mesh_.count_from_zero(nodes, message("an element of type ", quote(type)), reading_);
    const std::vector<Placed> placed = type == "POG" || type == "POE"
                                           ? add_polytopes(folder, std::move(nodes), type == "POE")
                                           : add_standard(folder, nodes, type);
    for (std::size_t i = 0; const Id given : one_each(folder + "/NUM", placed.size())) {
      mesh_.faces_of(placed[i].dim).numbers()[placed[i].face] = given;
      ++i;
    }
    join_groups(folder, placed);
  }

  Reading& reading_;
  std::unique_ptr<Hdf5File> file_;
  MeshBuilder mesh_;
  std::int64_t num_elements_ = 0;
  /// The groups of each family, by whether it is one of nodes and by its number.
  std::map<std::pair<bool, Id>, std::vector<std::string>> families_;
  std::map<std::pair<int, std::string>, std::vector<Id>> groups_;
};

} // namespace

Format med_format() {
  const auto recognises = [](const Clues& file) {
    return file.is_hdf_with("INFOS_GENERALES", ".MED") || file.is_hdf_with("ENS_MAA", ".RMED");
  };
  return {"MED", recognises, [](Reading& reading) { return MedReader(reading).read(); }};
}

} // namespace faceplex::io
