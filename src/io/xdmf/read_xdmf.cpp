/// Reading XDMF, whose cells have the nodes of VTK's, and so each grid becomes one of its pieces.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.text;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;
import faceplex.io.xdmf_document;

namespace faceplex::io {
namespace {

using Element = XdmfDocument::Element;

struct XdmfType {
  /// Its number in a mixed topology, and in VTK.
  Id code;
  Id in_vtk;
  /// 0 if the file says how many nodes each has.
  std::size_t size;
  std::array<std::string_view, 2> names;
};

constexpr std::array<XdmfType, 20> xdmf_types{{{1, vtk::poly_vertex, 0, {"POLYVERTEX"}},
                                               {2, vtk::poly_line, 0, {"POLYLINE"}},
                                               {3, vtk::polygon, 0, {"POLYGON"}},
                                               {4, 5, 3, {"TRIANGLE"}},
                                               {5, 9, 4, {"QUADRILATERAL"}},
                                               {6, 10, 4, {"TETRAHEDRON"}},
                                               {7, 14, 5, {"PYRAMID"}},
                                               {8, 13, 6, {"WEDGE"}},
                                               {9, 12, 8, {"HEXAHEDRON"}},
                                               {16, vtk::polyhedron, 0, {}},
                                               {34, 21, 3, {"EDGE_3"}},
                                               {35, 28, 9, {"QUADRILATERAL_9", "QUAD_9"}},
                                               {36, 22, 6, {"TRIANGLE_6", "TRI_6"}},
                                               {37, 23, 8, {"QUADRILATERAL_8", "QUAD_8"}},
                                               {38, 24, 10, {"TETRAHEDRON_10", "TET_10"}},
                                               {39, 27, 13, {"PYRAMID_13"}},
                                               {40, 26, 15, {"WEDGE_15"}},
                                               {41, 32, 18, {"WEDGE_18"}},
                                               {48, 25, 20, {"HEXAHEDRON_20", "HEX_20"}},
                                               {50, 29, 27, {"HEXAHEDRON_27", "HEX_27"}}}};

class XdmfReader {
public:
  explicit XdmfReader(Reading& reading)
      : reading_(reading), xml_(open_xdmf(reading)), mesh_(reading) {}

  Mesh read() {
    const Element domain = xml_->child(xml_->root(), "Domain");
    if (domain == nullptr) fail(xml_->root(), "there is no <Domain>");
    std::set<double> times;
    find_times(domain, 0, times);
    reading_.times.assign(times.begin(), times.end());
    if (!times.empty()) time_ = reading_.times[reading_.step_among(times.size())];
    find_grids(domain, false, 0);
    if (grids_.empty()) fail(domain, "there is no <Grid> with a mesh");
    // Grids that share their nodes follow one another.
    std::map<Element, std::size_t> ranks;
    for (const Grid& grid : grids_) ranks.try_emplace(grid.geometry, ranks.size());
    std::ranges::stable_sort(grids_, {}, [&](const Grid& grid) { return ranks[grid.geometry]; });
    for (const Grid& grid : grids_) add_grid(grid);
    return mesh_.finish();
  }

private:
  struct Grid {
    Element element;
    Element geometry;
    /// Whether it is a part of a collection, and so a group.
    bool is_part;
  };

  template <class... Parts>
  [[noreturn]] void fail(Element element, const Parts&... parts) const {
    throw FileError(message(xml_->place_of(element), ": ", parts...));
  }

  [[nodiscard]] std::string word(Element element,
                                 std::initializer_list<std::string_view> names) const {
    return upper(xml_->attribute(element, names));
  }

  Element required(Element parent, const char* name) {
    const Element found = xml_->child(parent, name);
    if (found == nullptr) fail(parent, "it has no <", name, ">");
    return found;
  }

  [[nodiscard]] bool is_collection(Element grid) const {
    const std::string type = word(grid, {"GridType"});
    return type == "COLLECTION" || type == "TREE";
  }

  [[nodiscard]] bool is_temporal(Element grid) const {
    return is_collection(grid) && word(grid, {"CollectionType"}) == "TEMPORAL";
  }

  /// The time of each grid of a temporal collection, which either may state.
  Numbers times_of(Element collection, const std::vector<Element>& grids) {
    const Element list = xml_->child(collection, "Time");
    const Element item = list != nullptr ? xml_->child(list, "DataItem") : nullptr;
    const Numbers listed = item != nullptr ? xml_->numbers(item) : Numbers();
    const bool is_range = listed.size() == 3 && word(list, {"TimeType", "Type"}) == "HYPERSLAB";
    Numbers times;
    for (const Element grid : grids) {
      const auto i = static_cast<double>(times.size());
      Element own = xml_->child(grid, "Time");
      if (const Element part =
              own == nullptr && is_collection(grid) ? xml_->child(grid, "Grid") : nullptr)
        own = xml_->child(part, "Time");
      const std::string text = own != nullptr ? xml_->attribute(own, {"Value"}) : "";
      const auto time = !text.empty()                  ? parse_real(text)
                        : is_range                     ? listed[0] + (i * listed[1])
                        : times.size() < listed.size() ? listed[times.size()]
                                                       : i;
      if (!time || std::isnan(*time)) fail(grid, "its time is not a number");
      times.push_back(*time);
    }
    return times;
  }

  std::vector<Element> grids_in(Element parent, int depth) {
    if (depth > 16) fail(parent, "its collections go round in a circle, or lie more than 16 deep");
    return xml_->children(parent, "Grid");
  }

  void find_times(Element parent, int depth, std::set<double>& times) {
    const std::vector<Element> grids = grids_in(parent, depth);
    if (is_temporal(parent)) {
      for (const double time : times_of(parent, grids)) times.insert(time);
      return;
    }
    for (const Element grid : grids)
      if (is_collection(grid)) find_times(grid, depth + 1, times);
  }

  /// Of a temporal collection it takes the latest grids that are not after the step.
  void find_grids(Element parent, bool is_part, int depth) {
    const std::vector<Element> grids = grids_in(parent, depth);
    const Numbers times = is_temporal(parent) ? times_of(parent, grids) : Numbers();
    double latest = -std::numeric_limits<double>::infinity();
    for (const double time : times)
      if (time <= time_) latest = std::max(latest, time);
    const bool has_parts = is_part || (depth > 0 && times.empty() && grids.size() > 1);
    for (std::size_t i = 0; i < grids.size(); ++i) {
      if (!times.empty() && times[i] != latest) continue;
      if (is_collection(grids[i])) {
        find_grids(grids[i], has_parts, depth + 1);
      } else if (word(grids[i], {"GridType"}) == "SUBSET") {
        reading_.notes.add_for_file("subsets", "the subset ",
                                    quote(xml_->attribute(grids[i], {"Name"})), " is left out");
      } else {
        reading_.allowance.spend(1, 200, "its grids");
        grids_.push_back({grids[i], required(grids[i], "Geometry"), has_parts});
      }
    }
  }

  /// The points along each axis of a structured grid, x first.
  Numbers points_on_axes(Element geometry, const std::string& type,
                         const std::vector<Numbers>& items,
                         const std::array<std::size_t, 3>& extent) {
    const bool is_even = type.starts_with("ORIGIN");
    const std::size_t num_axes = type.ends_with('Z') ? 3 : 2;
    if (items.size() != (is_even ? 2 : num_axes))
      fail(geometry, "a geometry of type ", type, " has ", items.size(), " data items");
    std::array<Numbers, 3> axes{{{0.0}, {0.0}, {0.0}}};
    for (std::size_t k = 0; k < num_axes; ++k) {
      if (is_even && (items[0].size() != num_axes || items[1].size() != num_axes))
        fail(geometry, "its origin and spacing do not have ", num_axes, " values");
      axes[k] = is_even ? Numbers(extent[k]) : items[k];
      for (std::size_t i = 0; i < extent[k] && is_even; ++i)
        axes[k][i] =
            items[0][num_axes - 1 - k] + (static_cast<double>(i) * items[1][num_axes - 1 - k]);
    }
    for (std::size_t k = 0; k < 3; ++k)
      if (axes[k].size() != extent[k])
        fail(geometry, "an axis has ", axes[k].size(), " points, but the topology has ", extent[k]);
    return grid_points(axes);
  }

  Numbers coordinates_of(Element geometry, const std::array<std::size_t, 3>& extent) {
    std::string type = word(geometry, {"GeometryType", "Type"});
    std::vector<Numbers> items;
    for (const Element item : xml_->children(geometry, "DataItem"))
      items.push_back(xml_->numbers(item));
    if (type.starts_with("VX") || type.starts_with("ORIGIN"))
      return points_on_axes(geometry, type, items, extent);
    const bool is_apart = std::erase(type, '_') > 0;
    const std::size_t width = type.empty() ? 3 : type.size();
    if (!std::string_view("XYZ").starts_with(type))
      fail(geometry, "the geometry type ", quote(type), " is not one that faceplex knows");
    if (items.size() != (is_apart ? width : 1) || (!is_apart && items[0].size() % width != 0) ||
        std::ranges::any_of(items,
                            [&](const Numbers& item) { return item.size() != items[0].size(); }))
      fail(geometry, "its data items do not make points of ", width, " coordinates");
    if (width == 3 && !is_apart) return std::move(items[0]);
    const std::size_t count = items[0].size() / (is_apart ? 1 : width);
    Numbers points(3 * count);
    for (std::size_t i = 0; i < count; ++i)
      for (std::size_t k = 0; k < width; ++k)
        points[(3 * i) + k] = is_apart ? items[k][i] : items[0][(width * i) + k];
    return points;
  }

  void add_mixed_cells(Element topology, const std::vector<Id>& stream, Id base,
                       VtkPiece& piece) const {
    std::size_t at = 0;
    const auto count = [&](std::size_t known) {
      const std::int64_t size = known > 0            ? static_cast<std::int64_t>(known)
                                : at < stream.size() ? stream[at++]
                                                     : -1;
      if (size < 0 || std::cmp_greater(size, stream.size() - at))
        fail(topology, "the mixed topology ends inside cell ", piece.types.size());
      return static_cast<Id>(size);
    };
    const auto add_nodes = [&](Id size) {
      assert(std::cmp_less_equal(size, stream.size() - at));
      for (Id i = 0; i < size; ++i) piece.cells.values.push_back(std::max(stream[at++], -1) - base);
    };
    while (at < stream.size()) {
      const auto* type = std::ranges::find(xdmf_types, stream[at++], &XdmfType::code);
      if (type == xdmf_types.end())
        fail(topology, "cell ", piece.types.size(), " has the type ", stream[at - 1],
             ", which is not one that faceplex knows");
      if (type->in_vtk == vtk::polyhedron) {
        for (Id faces = piece.cells.values.emplace_back(count(0)); faces > 0; --faces)
          add_nodes(piece.cells.values.emplace_back(count(0)));
      } else {
        add_nodes(count(type->size));
      }
      piece.cells.ends.push_back(static_cast<Id>(piece.cells.values.size()));
      piece.types.push_back(type->in_vtk);
    }
  }

  void add_cells(Element topology, const std::string& name, VtkPiece& piece) {
    const auto* type = std::ranges::find_if(xdmf_types, [&](const XdmfType& each) {
      return !name.empty() && std::ranges::count(each.names, name) > 0;
    });
    if (type == xdmf_types.end() && name != "MIXED")
      fail(topology, "the topology type ", quote(name), " is not one that faceplex knows");
    if (!xml_->attribute(topology, {"Order"}).empty())
      fail(topology, "a topology with its own Order of nodes is not read");
    const std::vector<std::size_t> offset = xml_->counts(topology, {"BaseOffset"});
    const Id base = offset.empty() ? 0 : static_cast<Id>(std::min<std::size_t>(offset[0], max_id));
    const Element item = xml_->child(topology, "DataItem");
    // Without a data item, the nodes come one after the other.
    std::vector<Id> nodes = item != nullptr ? mesh_.as_ids(xml_->numbers(item), "of the topology")
                                            : std::vector<Id>(num_points_);
    if (item == nullptr) std::iota(nodes.begin(), nodes.end(), 0);
    if (name == "MIXED") return add_mixed_cells(topology, nodes, base, piece);

    std::vector<std::size_t> sizes = xml_->counts(topology, {"NodesPerElement"});
    if (sizes.empty() && item != nullptr) sizes = xml_->counts(item, {"Dimensions"});
    const bool is_stated =
        sizes.size() > 1 || !xml_->attribute(topology, {"NodesPerElement"}).empty();
    const std::size_t size = type->size > 0 ? type->size
                             : is_stated    ? sizes.back()
                                            : static_cast<std::size_t>(type->code);
    const std::vector<std::size_t> stated =
        xml_->counts(topology, {"NumberOfElements", "Dimensions"});
    if (size == 0 || nodes.size() % size != 0 ||
        (stated.size() == 1 && stated[0] != nodes.size() / size))
      fail(topology, "the topology has ", nodes.size(), " nodes, expected ", size, " for each of ",
           stated.empty() ? "its" : message(stated[0]), " cells");
    if (base != 0)
      for (Id& node : nodes) node = std::max(node, -1) - base;
    for (std::size_t end = size; end <= nodes.size(); end += size)
      piece.cells.ends.push_back(static_cast<Id>(end));
    piece.types.resize(piece.cells.ends.size(), type->in_vtk);
    piece.cells.values = std::move(nodes);
  }

  void add_attributes(Element grid, VtkPiece& piece) {
    for (const Element attribute : xml_->children(grid, "Attribute")) {
      const std::string name = xml_->attribute(attribute, {"Name"});
      const std::string centre = word(attribute, {"Center"});
      const bool on_nodes = centre.empty() || centre == "NODE";
      const Element item = xml_->child(attribute, "DataItem");
      if (item == nullptr || (!on_nodes && centre != "CELL") ||
          !word(attribute, {"ItemType"}).empty() || !xml_->can_evaluate(item)) {
        if (reading_.wants_arrays)
          reading_.notes.add_for_file("attributes", "the attribute ", quote(name),
                                      " is no plain array on nodes or cells, and is left out");
        continue;
      }
      const auto count = static_cast<double>(on_nodes ? num_points_ : piece.types.size());
      double size = 1;
      for (const std::size_t extent : xml_->counts(item, {"Dimensions"}))
        size = std::min(size * static_cast<double>(extent), 1e18);
      const auto width =
          static_cast<std::size_t>(std::clamp<double>(size / std::max(count, 1.0), 1, max_id));
      if (count > 0)
        (on_nodes ? piece.point_arrays : piece.arrays).push_back({name, width, [this, item] {
                                                                    return xml_->numbers(item);
                                                                  }});
    }
  }

  void add_sets(Element grid, VtkPiece& piece) {
    for (const Element set : xml_->children(grid, "Set")) {
      const std::string name = xml_->attribute(set, {"Name"});
      const std::string type = word(set, {"SetType", "Type"});
      if (type != "NODE" && type != "CELL") {
        reading_.notes.add_for_file("sets", "the set ", quote(name),
                                    " is not one of nodes or cells, and is left out");
        continue;
      }
      const auto flags = [this, set, count = type == "NODE" ? num_points_ : piece.types.size()] {
        reading_.allowance.spend(count, 1, "its sets");
        Numbers is_member(count);
        for (const double member : xml_->numbers(required(set, "DataItem"))) {
          const auto index = index_below(member, count);
          if (!index)
            fail(set, "the set names number ", member, ", and there are ", count, ", from 0 up");
          is_member[*index] = 1;
        }
        return is_member;
      };
      type == "NODE" ? piece.point_arrays.push_back({message(node_group_prefix, name), 1, flags})
                     : piece.cell_sets.push_back({name, flags});
    }
  }

  void add_grid(const Grid& grid) {
    const Element topology = required(grid.element, "Topology");
    const std::string type = word(topology, {"TopologyType", "Type"});
    std::array<std::size_t, 3> extent{1, 1, 1};
    const bool is_structured = type.ends_with("MESH");
    if (is_structured) {
      const std::vector<std::size_t> given =
          xml_->counts(topology, {"Dimensions", "NumberOfElements"});
      if (given.empty() || given.size() > 3)
        fail(topology, "a structured topology needs 1 to 3 Dimensions");
      std::ranges::copy(given.rbegin(), given.rend(), extent.begin());
      checked_grid_size(extent, reading_);
    }
    VtkPiece piece;
    const bool is_first = last_geometry_ == nullptr;
    if (std::exchange(last_geometry_, grid.geometry) != grid.geometry)
      piece.coordinates = coordinates_of(grid.geometry, extent);
    else
      piece.shares_points = true;
    piece.shares_points |= !is_first && !grid.is_part && piece.coordinates == last_points_;
    if (!piece.shares_points) num_points_ = piece.coordinates.size() / 3;
    if (is_structured && num_points_ != extent[0] * extent[1] * extent[2])
      fail(topology, "the grid has ", num_points_, " points, but its Dimensions are for ",
           extent[0] * extent[1] * extent[2]);
    is_structured ? add_grid_cells(piece, extent) : add_cells(topology, type, piece);
    add_attributes(grid.element, piece);
    add_sets(grid.element, piece);
    if (const std::string name = xml_->attribute(grid.element, {"Name"});
        grid.is_part && !name.empty())
      piece.cell_sets.push_back({name});
    mesh_.add(piece);
    if (!piece.shares_points) last_points_ = std::move(piece.coordinates);
  }

  Reading& reading_;
  std::unique_ptr<XdmfDocument> xml_;
  VtkMesh mesh_;
  double time_ = 0;
  std::vector<Grid> grids_;
  Element last_geometry_ = nullptr;
  Numbers last_points_;
  std::size_t num_points_ = 0;
};

} // namespace

Format xdmf_format() {
  const auto recognises = [](const Clues& file) {
    return file.start.starts_with('<') && (file.has("<XDMF") || file.has("<!DOCTYPE XDMF"));
  };
  return {"XDMF", recognises, [](Reading& reading) { return XdmfReader(reading).read(); }, true};
}

} // namespace faceplex::io
