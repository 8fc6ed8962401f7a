#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.number_array;
import faceplex.io.text;
import faceplex.io.vtk_output;
import faceplex.io.vtk_types;
import faceplex.io.vtkhdf_output;

namespace faceplex::io {
namespace {

using Wide = std::vector<std::int64_t>;

/// Writes a whole grid, or one rank's share of it. `total` and `before` may be collective, so every
/// choice of what to write depends only on totals.
class GridWriter {
public:
  GridWriter(Hdf5Writer& out, const OutputName& file, const Mesh& mesh, const VtkOutput& grid,
             const GridShare& share)
      : out_(out), file_(file), mesh_(mesh), grid_(grid), share_(share) {}

  void write() {
    const bool has_polyhedra = share_.total(grid_.faces.size()) > 0;
    out_.add_group(vtkhdf::root);
    // Only polyhedra need the later version, which older programs refuse.
    out_.add_attribute(vtkhdf::root, "Version", has_polyhedra ? Wide{2, 5} : Wide{1, 0});
    out_.add_text_attribute(vtkhdf::root, "Type", "UnstructuredGrid");
    out_.add_text_attribute(vtkhdf::root, exact_winding_attribute, grid_.winding());
    out_.add_attribute(vtkhdf::root, dimension_attribute, Wide{share_.dimension});
    add_count("NumberOfPoints", share_.own_nodes.size());
    add_count("NumberOfCells", grid_.types.size());
    add_count("NumberOfConnectivityIds", grid_.connectivity.size());
    add_of_nodes(in_grid("Points"), flatten(node_coordinates(mesh_)), 3);
    out_.add_dataset(in_grid("Connectivity"), places_of(grid_.connectivity));
    add_offsets("Offsets", grid_.offsets);
    out_.add_dataset(in_grid("Types"), grid_.types);
    if (has_polyhedra) add_polyhedra();
    grid_.each_point_array(array_writer("PointData", true));
    grid_.each_cell_array(array_writer("CellData", false));
    add_own_data();
  }

private:
  static std::string in_grid(std::string_view name) { return message(vtkhdf::root, "/", name); }

  [[nodiscard]] Wide places_of(Row<const Id> nodes) const {
    Wide places(nodes.size());
    std::ranges::transform(nodes, places.begin(),
                           [&](Id node) { return share_.places[static_cast<std::size_t>(node)]; });
    return places;
  }

  void add_count(const char* name, std::size_t count) {
    out_.add_dataset(in_grid(name), Wide(share_.is_first ? 1 : 0, share_.total(count)));
  }

  void add_offsets(const char* name, Wide ends) {
    const std::int64_t start =
        share_.before(ends.empty() ? 0 : static_cast<std::size_t>(ends.back()));
    for (std::int64_t& end : ends) end += start;
    if (share_.is_first) ends.insert(ends.begin(), 0);
    out_.add_dataset(in_grid(name), ends);
  }

  void add_of_nodes(const std::string& path, const NumberArray& values, std::size_t width) {
    values.as_row([&](auto all) {
      std::vector<std::remove_cvref_t<decltype(all[0])>> own;
      assert(all.size() == width * share_.places.size());
      own.reserve(width * share_.own_nodes.size());
      for (const Id node : share_.own_nodes)
        for (std::size_t k = 0; k < width; ++k)
          own.push_back(all[(width * static_cast<std::size_t>(node)) + k]);
      out_.add_dataset(path, own, width);
    });
  }

  /// Each polyhedron has faces of its own.
  void add_polyhedra() {
    std::vector<Id> corners;
    Wide face_ends;
    Wide cell_ends;
    auto at = grid_.faces.begin();
    for (const std::uint8_t type : grid_.types) {
      for (Id count = type == vtk::polyhedron ? *at++ : 0; count > 0; --count) {
        corners.insert(corners.end(), at + 1, at + 1 + *at);
        at += 1 + *at;
        face_ends.push_back(std::ssize(corners));
      }
      cell_ends.push_back(std::ssize(face_ends));
    }
    assert(at == grid_.faces.end());
    Wide faces(face_ends.size());
    std::iota(faces.begin(), faces.end(), share_.before(faces.size()));
    add_count("NumberOfFaces", faces.size());
    add_count("NumberOfFaceConnectivityIds", corners.size());
    add_count("NumberOfPolyhedronToFaceIds", faces.size());
    out_.add_dataset(in_grid("FaceConnectivity"), places_of(corners));
    add_offsets("FaceOffsets", face_ends);
    out_.add_dataset(in_grid("PolyhedronToFaces"), faces);
    add_offsets("PolyhedronOffsets", cell_ends);
  }

  /// What writes each array into a folder, under a name that HDF5 takes.
  VtkOutput::Visit array_writer(const char* folder, bool of_nodes) {
    out_.add_group(in_grid(folder));
    return [=, this, taken = std::set<std::string>{"."}](
               const std::string& name, const NumberArray& values, int width) mutable {
      if (name.empty() || !fits_xml(name))
        file_.refuse(name, "VTKHDF cannot hold the name ", quote(name),
                     ": it must be UTF-8 text, and not empty");
      std::string stored = name;
      std::ranges::replace(stored, '/', '_');
      while (!taken.insert(stored).second) stored += '_';
      const std::string path = message(in_grid(folder), "/", stored);
      of_nodes ? add_of_nodes(path, values, static_cast<std::size_t>(width))
               : out_.add_dataset(path, values, static_cast<std::size_t>(width));
      if (stored != name) out_.add_text_attribute(path, vtkhdf::name_attribute, name);
    };
  }

  void add_own_data() {
    out_.add_group(vtkhdf::own);
    if (Wide numbers = grid_.point_numbers(); share_.total(numbers.size()) > 0) {
      numbers.resize(node_coordinates(mesh_).size(), -1);
      add_of_nodes(vtkhdf::point_numbers, numbers, 1);
    }
    if (Wide numbers = grid_.cell_numbers(); share_.total(numbers.size()) > 0) {
      numbers.resize(grid_.types.size(), -1);
      out_.add_dataset(vtkhdf::cell_numbers, numbers);
    }
    for (std::size_t link = 0; link < share_.links.size(); ++link)
      out_.add_dataset(message(vtkhdf::periodic_link, link), share_.links[link], 2);
    const std::int64_t first_cell = share_.before(grid_.types.size());
    Wide bases;
    for (std::size_t i = 0; i < grid_.pyramid_bases.size(); i += 2)
      bases.insert(bases.end(),
                   {first_cell + grid_.pyramid_bases[i],
                    share_.places[static_cast<std::size_t>(grid_.pyramid_bases[i + 1])]});
    if (share_.total(bases.size()) > 0) out_.add_dataset(vtkhdf::pyramid_bases, bases, 2);
  }

  Hdf5Writer& out_;
  const OutputName& file_;
  const Mesh& mesh_;
  const VtkOutput& grid_;
  const GridShare& share_;
};

} // namespace

void write_grid(Hdf5Writer& out, const OutputName& file, const Mesh& mesh, const VtkOutput& grid,
                const GridShare& share) {
  GridWriter(out, file, mesh, grid, share).write();
}

void write_whole_grid(Hdf5Writer& out, const OutputName& file, const Mesh& mesh,
                      const Dimensions& dims, const WriteOptions& options) {
  GridShare share{[](std::size_t /*count*/) { return 0; },
                  [](std::size_t count) { return static_cast<std::int64_t>(count); }, true,
                  dims.back()};
  share.own_nodes.resize(node_coordinates(mesh).size());
  std::iota(share.own_nodes.begin(), share.own_nodes.end(), 0);
  share.places.assign(share.own_nodes.begin(), share.own_nodes.end());
  for (const auto& [copies, originals] : periodic_links(mesh)) {
    Wide& pairs = share.links.emplace_back();
    for (std::size_t i = 0; i < copies.size(); ++i)
      pairs.insert(pairs.end(), {copies[i], originals[i]});
  }
  write_grid(out, file, mesh, VtkOutput(file, mesh, dims, options), share);
}

void write_vtkhdf(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                  const WriteOptions& options) {
  const std::unique_ptr<Hdf5Writer> out = create_hdf5(file, options.binary);
  write_whole_grid(*out, file, mesh, dims, options);
  out->finish();
}

} // namespace faceplex::io
