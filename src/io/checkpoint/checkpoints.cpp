/// A checkpoint is a VTKHDF grid of the cells for other programs, and a record for faceplex.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.operations.history;
import faceplex.io.digest;
import faceplex.io.format;
import faceplex.io.hdf5_file;
import faceplex.io.record;
import faceplex.io.solution_checks;
import faceplex.io.text;
import faceplex.io.vtk_types;
import faceplex.io.vtkhdf_output;

namespace faceplex::detail {

struct SavedSolution {
  std::vector<double> values;
  /// What tells its map from others.
  std::int64_t cells_digest = 0;
  std::int64_t unknowns_digest = 0;
};

struct CheckpointData {
  std::string file;
  std::optional<History> history;
  std::map<std::string, SavedSolution> solutions;
};

} // namespace faceplex::detail

namespace faceplex::io {
namespace {

std::int64_t digest_of_cells(const DofMap& map) {
  const Mesh& mesh = data_of(map)->complex;
  return std::bit_cast<std::int64_t>(digest_of(face_nodes(mesh, num_dims(mesh)).values()));
}

std::int64_t digest_of_unknowns(const DofMap& map) {
  const int top = num_dims(data_of(map)->complex);
  std::uint64_t digest =
      digest_of(face_dofs(map, top).values(), digest_of(std::array{data_of(map)->num_components}));
  // Two kinds of element can have the same rows, as the two kinds of vectors do in the plane.
  const std::optional<detail::LayoutType> type = detail::find_layout_type(*data_of(map));
  if (type && type->kind != detail::LayoutKind::lagrange)
    digest = digest_of(std::array{static_cast<int>(type->kind)}, digest);
  return std::bit_cast<std::int64_t>(digest_of(face_dof_signs(map, top).values(), digest));
}

/// All nodes and the cells, of which those that VTK has no type for keep their corners.
Mesh shown_cells(const Mesh& mesh) {
  const int top = num_dims(mesh);
  FaceBlock cells(face_nodes(mesh, top), reference_spaces(mesh, top), face_reference_id(mesh, top));
  bool has_lost_nodes = false;
  for (ReferenceSpace& space : cells.spaces)
    if (!vtk_type_number(space)) {
      space = lagrange_space(shape(space), 1);
      has_lost_nodes = true;
    }
  if (has_lost_nodes) {
    cells.nodes = {};
    for (std::size_t cell = 0; const Row<const Id> nodes : face_nodes(mesh, top)) {
      const auto reference = static_cast<std::size_t>(cells.reference_ids[cell++]);
      cells.nodes.push_back(Row<const Id>(
          nodes.data(), static_cast<std::size_t>(num_nodes(cells.spaces[reference]))));
    }
  }
  MeshParts parts{.points = {List<Point>(node_coordinates(mesh)), num_ambient_dims(mesh)}};
  parts.faces.push_back(std::move(cells));
  return create_mesh(std::move(parts));
}

void put_history(RecordWriter& out, const detail::History& history) {
  out.put("history_is_projected", std::array{history.is_projected ? 1 : 0});
  out.put("first_points", flatten(node_coordinates(history.first)));
  put_mesh(out, "first", history.first);
  out.put_rows("history_roots",
               std::vector<Row<const Id>>(history.roots.begin(), history.roots.end()));
  out.put("history_marks", history.marks);
  out.put("history_cuts", history.cuts);
  out.put("history_spots", history.spots);
  put_links(out, "history_links", history.links);
}

std::optional<detail::History> take_history(RecordReader& in) {
  const std::vector<Id> is_projected = in.take_ids("history_is_projected");
  if (is_projected.empty()) return std::nullopt;
  detail::History history{.first = take_mesh(in, "first", in.take_numbers("first_points")),
                          .marks = in.take_ids("history_marks"),
                          .cuts = in.take_ids("history_cuts"),
                          .spots = in.take_ids("history_spots"),
                          .links = take_links(in, "history_links"),
                          .is_projected = is_projected[0] != 0};
  const std::vector<std::vector<Id>> roots = in.take_rows("history_roots");
  in.expect(roots.size() == history.roots.size(), "history_roots");
  std::ranges::copy(roots, history.roots.begin());
  return history;
}

void put_solutions(RecordWriter& out, const std::vector<NamedSolution>& solutions) {
  std::vector<std::string> names;
  std::vector<std::int64_t> digests;
  for (const auto& [name, map, values] : solutions) {
    out.put(message("solution_", names.size()), values);
    names.push_back(name);
    digests.insert(digests.end(), {digest_of_cells(map), digest_of_unknowns(map)});
  }
  out.put_texts("solution_names", names);
  out.put("solution_digests", digests);
}

std::map<std::string, detail::SavedSolution> take_solutions(RecordReader& in) {
  const std::vector<std::string> names = in.take_texts("solution_names");
  const std::vector<std::int64_t> digests = in.take_integers("solution_digests");
  in.expect(digests.size() == 2 * names.size(), "solution_digests");
  std::map<std::string, detail::SavedSolution> solutions;
  for (std::size_t i = 0; i < names.size(); ++i)
    solutions[names[i]] = {in.take_numbers(message("solution_", i)), digests[2 * i],
                           digests[(2 * i) + 1]};
  return solutions;
}

void save(const std::filesystem::path& path, const Mesh& mesh, const detail::History* history,
          const std::vector<NamedSolution>& solutions, const CheckpointOptions& options) {
  check_solutions(solutions, mesh, "the one that is saved");
  OutputFile file(path);
  const std::unique_ptr<Hdf5Writer> out = create_sealed_hdf5(file);
  write_whole_grid(*out, file, shown_cells(mesh), {num_dims(mesh)}, {});
  RecordWriter record(*out);
  record.share_points(flatten(node_coordinates(mesh)));
  record.put("time", std::array{options.time});
  put_mesh(record, "mesh", mesh);
  if (history != nullptr) put_history(record, *history);
  put_solutions(record, solutions);
  record.finish();
  out->finish();
  file.commit();
}

} // namespace

Checkpoint checkpoint_in(const Hdf5File& file, Reading& reading) {
  RecordReader in(file, reading);
  try {
    const Mesh mesh = take_mesh(in, "mesh", in.take_points());
    Checkpoint saved(make_shared<const detail::CheckpointData>(
        detail::CheckpointData{reading.file.name(), take_history(in), take_solutions(in)}));
    const std::vector<double> time = in.take_numbers("time");
    in.expect(time.size() == 1, "time");
    saved.mesh = mesh;
    saved.time = time[0];
    return saved;
  } catch (const FileError&) {
    throw;
  } catch (const Error& error) {
    reading.fail("the checkpoint is damaged: ", error.what());
  }
}

} // namespace faceplex::io

namespace faceplex {

Checkpoint::Checkpoint() : Checkpoint(make_shared<const detail::CheckpointData>()) {}

void write_checkpoint(const std::filesystem::path& path, const Mesh& mesh,
                      const std::vector<NamedSolution>& solutions,
                      const CheckpointOptions& options) {
  io::save(path, mesh, nullptr, solutions, options);
}

void write_checkpoint(const std::filesystem::path& path, const AdaptiveMesh& mesh,
                      const std::vector<NamedSolution>& solutions,
                      const CheckpointOptions& options) {
  const detail::History history = detail::history_of(mesh);
  io::save(path, mesh, &history, solutions, options);
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
  const io::InputFile input(path);
  const ReadOptions options{.confine_includes = true};
  io::Reading reading(input, options, true);
  io::check_hdf5_seal(reading);
  return io::checkpoint_in(*io::open_hdf5(path, reading), reading);
}

AdaptiveMesh adaptive_mesh(const Checkpoint& saved) {
  const std::optional<detail::History>& history = data_of(saved)->history;
  return history ? detail::with_history(saved.mesh, *history) : adaptive_mesh(saved.mesh);
}

std::vector<double> restore(const Checkpoint& saved, std::string_view name, const DofMap& map) {
  const detail::CheckpointData& data = *data_of(saved);
  const auto found = data.solutions.find(std::string(name));
  const std::string place = data.file.empty() ? "" : data.file + ": ";
  if (found == data.solutions.end()) {
    std::string names;
    for (const auto& known : data.solutions) names += " " + io::quote(known.first);
    throw ArgumentError(io::message(place, "there is no solution ", io::quote(name),
                                    "; the checkpoint has", names.empty() ? " none" : names));
  }
  const detail::SavedSolution& solution = found->second;
  const std::string subject = io::message(place, "the solution ", io::quote(name));
  if (solution.cells_digest != io::digest_of_cells(map))
    throw ArgumentError(subject + " was saved on another mesh than that of this map");
  if (std::cmp_not_equal(solution.values.size(), num_dofs(map)))
    throw ArgumentError(io::message(subject, " has ", solution.values.size(),
                                    " values, and this map has ", num_dofs(map), " unknowns"));
  if (solution.unknowns_digest != io::digest_of_unknowns(map))
    throw ArgumentError(subject + " was saved with a map that has another layout or numbering");
  return solution.values;
}

} // namespace faceplex
