/// Gmsh's MSH format, versions 1, 2, 4.0 and 4.1: the walk through a file's sections.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;
import faceplex.io.mesh_builder;
import faceplex.io.msh_contents;
import faceplex.io.msh_entities;
import faceplex.io.msh_periodic;
import faceplex.io.msh_types;
import faceplex.io.msh_values;
import faceplex.io.scanner;
import faceplex.io.text;
import faceplex.io.msh_parts;
import faceplex.io.msh_views;
import faceplex.io.notes;

namespace faceplex::io {
namespace {

class MshReader {
public:
  MshReader(MshValues start, Reading& reading, std::vector<ViewSection>& views)
      : in_(std::move(start)), reading_(reading), views_(views) {}

  /// Where the file goes on with nodes of another mesh, once `read` has returned.
  std::optional<MshValues> next_part;
  /// See `zero_section`.
  std::optional<std::array<std::int64_t, 2>> zero_tags;

  Mesh read() {
    std::set<std::string> seen;
    std::optional<MshValues> later_format;
    while (in_.more()) {
      const MshValues before = in_;
      const std::string_view line = in_.line();
      // Gmsh ignores whatever stands between sections.
      if (!line.starts_with('$')) continue;
      const std::string section(line.substr(1));
      if (section == "MeshFormat" && seen.contains("Elements")) later_format = before;
      if (section == "Nodes" && later_format) {
        next_part = later_format;
        break;
      }
      in_.enter(message("the section ", quote(line)));
      if (!read_section(section, seen.contains("MeshFormat"))) skip_section(section);
      in_.more();
      const std::string end = message(is_version_1(section) ? "$END" : "$End", section);
      if (in_.rest().size() < end.size()) in_.fail_at_end();
      if (!in_.rest().starts_with(end))
        in_.fail("expected ", quote(end), " but found ", quote(Scanner(in_).line()),
                 ": the section holds more than it announces");
      in_.line();
      seen.insert(section == "ELM" ? "Elements" : section);
    }
    if (!seen.contains("Elements"))
      in_.fail("the file has no $Elements section: it is cut short, or was saved before meshing");
    return finish();
  }

private:
  static bool is_version_1(const std::string& section) {
    return section == "NOD" || section == "NOE" || section == "ELM";
  }

  bool read_section(const std::string& section, bool has_format) {
    if (section == "MeshFormat") {
      read_format();
    } else if (is_version_1(section)) {
      if (has_format) in_.fail("a section of MSH 1 follows a $MeshFormat");
      section == "ELM" ? read_msh_1_elements(in_, reading_, contents_)
                       : read_msh_node_list(in_, false, contents_);
    } else if (!has_format && (section == "Nodes" || section == "Elements")) {
      in_.fail("no $MeshFormat section comes first");
    } else if (section == zero_section) {
      zero_tags = {in_.integer(), in_.integer()};
    } else if (section == dimension_section) {
      const std::int64_t dim = in_.integer();
      if (dim < 0 || dim > 3) in_.fail("the dimension is ", dim, ", expected 0 to 3");
      contents_.mesh.least_dimension = static_cast<int>(dim);
    } else if (section == "PhysicalNames") {
      contents_.entities.read_names(in_, reading_);
    } else if (section == "Nodes" || section == "ParametricNodes") {
      in_.version == MshVersion::v2 ? read_msh_node_list(in_, section != "Nodes", contents_)
                                    : read_msh_node_blocks(in_, reading_, contents_);
    } else if (section == "Elements") {
      in_.version == MshVersion::v2 ? read_msh_element_list(in_, reading_, contents_)
                                    : read_msh_element_blocks(in_, reading_, contents_);
    } else if (section == "Periodic") {
      contents_.periodic.read(in_, contents_.nodes, reading_.notes);
    } else if (in_.version != MshVersion::v2 &&
               (section == "Entities" || section == "PartitionedEntities")) {
      contents_.entities.read_entities(in_, section != "Entities");
    } else {
      return false;
    }
    return true;
  }

  void skip_section(const std::string& section) {
    const std::size_t end = in_.rest().find(message("$End", section));
    if (end == std::string_view::npos) in_.fail_at_end();
    if (section == "NodeData" || section == "ElementData" || section == "ElementNodeData")
      views_.push_back({section, in_});
    in_.bytes(end);
  }

  void read_format() {
    const double version = in_.real();
    const bool is_version_2 = version >= 2 && version < 3;
    if (!is_version_2 && version != 4 && version != 4.1)
      in_.fail("MSH version ", version, " is not read; save the mesh as version 4.1 or 2.2");
    in_.version = version < 3 ? MshVersion::v2 : version == 4 ? MshVersion::v40 : MshVersion::v41;
    in_.binary = in_.integer() != 0;
    const std::int64_t width = in_.integer();
    if (!in_.binary) return;
    if (width != 8 && (width != 4 || in_.version != MshVersion::v41))
      in_.fail("the data size is ", width, ", expected 8");
    in_.size_bytes = static_cast<std::size_t>(width);
    in_.line();
    const char* one = in_.bytes(4);
    in_.swapped = load<std::int32_t>(one, false) != 1;
    if (load<std::int32_t>(one, in_.swapped) != 1)
      in_.fail("the header says that the file is binary, but the binary number 1 does not follow");
    in_.set_binary();
  }

  Mesh finish() {
    contents_.mesh.groups = contents_.entities.take_groups(reading_.allowance);
    contents_.periodic.move_into(contents_.mesh, reading_.allowance);
    // Version 2 lists an element once for each of its groups.
    const auto& physicals =
        contents_.listed_physicals[static_cast<std::size_t>(contents_.mesh.dimension())];
    if (std::ranges::adjacent_find(physicals, std::not_equal_to()) == physicals.end())
      return contents_.mesh.finish(reading_);
    return contents_.mesh.finish(reading_, [&](Id earlier, Id later) {
      return physicals[static_cast<std::size_t>(earlier)] !=
             physicals[static_cast<std::size_t>(later)];
    });
  }

  MshValues in_;
  Reading& reading_;
  std::vector<ViewSection>& views_;
  MshContents contents_;
};

/// Gmsh appends a view to a file together with the elements that the view lies on.
void read_later_parts(MshValues first, const Mesh& mesh, Reading& reading,
                      std::vector<ViewSection>& views) {
  const KnownElements known(mesh);
  const ReadOptions unheard{.max_expansion = reading.options.max_expansion};
  Reading again(reading.file, unheard, false);
  for (std::optional<MshValues> start = std::move(first); start;) {
    MshReader later(*start, again, views);
    if (const auto element = known.first_other(later.read()))
      start->fail("a second mesh starts here, with an element ", *element, " that the first does ",
                  "not have: two files in one?");
    reading.notes.add("repeats of the mesh", [&] {
      return message(start->place(), ": the elements are given again; their first nodes and ",
                     "groups are kept");
    });
    start = later.next_part;
  }
}

Mesh read_msh(Reading& reading) {
  std::vector<ViewSection> views;
  MshReader first(MshValues(reading.file), reading, views);
  const Mesh mesh = first.read();
  if (first.next_part) read_later_parts(*first.next_part, mesh, reading, views);
  if (!first.zero_tags) return read_views(views, mesh, reading);
  MeshParts parts = mesh_parts(read_views(views, mesh, reading));
  std::ranges::replace(parts.file_numbers.nodes, (*first.zero_tags)[0], 0);
  for (auto& numbers : parts.file_numbers.faces)
    std::ranges::replace(numbers, (*first.zero_tags)[1], 0);
  return create_mesh(std::move(parts));
}

} // namespace

void write_msh(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options);

Format msh_format() {
  const auto recognises = [](const Clues& file) {
    const bool is_nastran = file.extension == ".BDF" || file.extension == ".NAS";
    return file.has("$MESHFORMAT") ? file.start.starts_with('$') ||
                                         (file.has("\n$MESHFORMAT") && !file.start.starts_with('*'))
                                   : file.start.starts_with('$') && !is_nastran;
  };
  return {"Gmsh MSH", recognises, read_msh, false, write_msh, {".msh"}};
}

} // namespace faceplex::io
