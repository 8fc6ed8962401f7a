/// Gmsh's MSH format, versions 1, 2, 4.0 and 4.1.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.allowance;
import faceplex.io.format;
import faceplex.io.lattice;
import faceplex.io.mesh_builder;
import faceplex.io.msh_blocks;
import faceplex.io.msh_entities;
import faceplex.io.msh_types;
import faceplex.io.msh_values;
import faceplex.io.number_index;
import faceplex.io.scanner;
import faceplex.io.text;
import faceplex.io.msh_links;
import faceplex.io.msh_parts;
import faceplex.io.msh_views;
import faceplex.io.notes;

namespace faceplex::io {
namespace {

/// Consecutive faces that lie on one entity, as a run of the nodes of all faces of their dimension.
struct NodeRun {
  EntityKey entity;
  std::size_t first;
  std::size_t last;
};

class MshReader {
public:
  MshReader(MshValues start, Reading& reading, std::vector<ViewSection>& views)
      : in_(std::move(start)), reading_(reading), file_(reading.file),
        allowance_(reading.allowance), notes_(reading.notes), views_(views) {}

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
      section == "ELM" ? read_version_1_elements() : read_node_list(false);
    } else if (!has_format && (section == "Nodes" || section == "Elements")) {
      in_.fail("no $MeshFormat section comes first");
    } else if (section == zero_section) {
      zero_tags = {in_.integer(), in_.integer()};
    } else if (section == dimension_section) {
      const std::int64_t dim = in_.integer();
      if (dim < 0 || dim > 3) in_.fail("the dimension is ", dim, ", expected 0 to 3");
      mesh_.least_dimension = static_cast<int>(dim);
    } else if (section == "PhysicalNames") {
      entities_.read_names(in_, reading_);
    } else if (section == "Nodes" || section == "ParametricNodes") {
      in_.version == MshVersion::v2 ? read_node_list(section != "Nodes") : read_node_blocks();
    } else if (section == "Elements") {
      in_.version == MshVersion::v2 ? read_element_list() : read_element_blocks();
    } else if (section == "Periodic") {
      read_periodic();
    } else if (in_.version != MshVersion::v2 &&
               (section == "Entities" || section == "PartitionedEntities")) {
      entities_.read_entities(in_, section != "Entities");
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

  void expect_nodes(std::size_t count) {
    nodes_.expect(count);
    detail::reserve_huge(mesh_.points, mesh_.points.size() + count);
    detail::reserve_huge(mesh_.node_numbers, mesh_.points.size() + count);
  }

  std::int64_t read_node_number() {
    const std::int64_t number = in_.tag();
    if (!nodes_.add(number, static_cast<Id>(mesh_.node_numbers.size())))
      in_.fail("node ", number, " is defined twice");
    return mesh_.node_numbers.emplace_back(number);
  }

  void read_node_list(bool parametric) {
    const std::size_t count = in_.checked(in_.integer(), 4, "nodes");
    in_.line();
    expect_nodes(count);
    for (std::size_t i = 0; i < count; ++i) {
      const std::int64_t number = read_node_number();
      mesh_.points.push_back(in_.point());
      if (!parametric) {
        in_.end_record("node", number, 4);
      } else if (in_.binary) {
        const int dim = in_.dimension();
        in_.small();
        in_.skip_numbers(static_cast<std::size_t>(dim % 3));
      } else {
        in_.line();
      }
    }
  }

  /// The number of blocks in a section of version 4, and the number of things in them.
  std::pair<std::size_t, std::int64_t> read_section_head() {
    const std::size_t blocks = in_.checked(in_.large(), 4, "blocks");
    const std::int64_t total = in_.large();
    for (int i = 0; i < 2 && in_.version == MshVersion::v41; ++i) in_.large();
    return {blocks, total};
  }

  EntityKey read_entity_key() {
    if (in_.version == MshVersion::v41) return {in_.dimension(), in_.small()};
    const std::int64_t tag = in_.small();
    return {in_.dimension(), tag};
  }

  void read_node_blocks() {
    const auto [blocks, total] = read_section_head();
    expect_nodes(in_.checked(total, 4, "nodes"));
    for (std::size_t block = 0; block < blocks; ++block) {
      const int dim = read_entity_key().first;
      const std::size_t parameters = in_.small() != 0 ? static_cast<std::size_t>(dim) : 0;
      const std::size_t count = in_.checked(in_.large(), 4, "nodes");
      if (parameters == 0 && read_plain_nodes(in_, file_, count, nodes_, mesh_)) continue;
      for (std::size_t i = 0; i < count && in_.version == MshVersion::v41; ++i) read_node_number();
      for (std::size_t i = 0; i < count; ++i) {
        if (in_.version == MshVersion::v40) read_node_number();
        mesh_.points.push_back(in_.point());
        in_.skip_numbers(parameters);
        in_.end_record("node", mesh_.node_numbers[mesh_.points.size() - 1],
                       (in_.version == MshVersion::v40 ? 4 : 3) + parameters);
      }
    }
  }

  const ElementType& read_type() {
    const std::int64_t number = in_.small();
    const ElementType* type = msh_type(number);
    if (type == nullptr) in_.fail("element type ", number, " is not one that faceplex knows");
    return *type;
  }

  inline Id read_node(std::int64_t element) {
    const std::int64_t number = in_.tag();
    const Id node = nodes_.find(number);
    if (node < 0)
      in_.fail("element ", element, " names node ", number, ", which the file does not have");
    return node;
  }

  /// Adds faces on an entity, and remembers where their nodes are, for the periodic links.
  NewFaces add_faces(const ElementType& type, std::int64_t entity, std::size_t count) {
    const int dim = num_dims(type.space);
    const std::size_t first = mesh_.faces_of(dim).nodes().size();
    const NewFaces faces = mesh_.add_faces(type.space, count);
    if (node_runs_.empty() || node_runs_.back().entity != EntityKey(dim, entity))
      node_runs_.push_back({{dim, entity}, first, first});
    node_runs_.back().last = mesh_.faces_of(dim).nodes().size();
    return faces;
  }

  inline void read_element_nodes(const ElementType& type, std::int64_t number, Id* nodes) {
    for (const Id local : type.to_space) nodes[local] = read_node(number);
    in_.end_record("element", number);
  }

  /// The rest of an element of version 2, whose first tags are its physical group and its entity.
  void read_listed_element(const ElementType& type, std::int64_t number, std::size_t num_tags) {
    const std::int64_t physical = num_tags > 0 ? without_sign(in_.small()) : 0;
    const std::int64_t entity = num_tags > 1 ? in_.small() : 0;
    for (std::size_t i = 2; i < num_tags; ++i) in_.small();
    read_listed_nodes(type, number, physical, entity);
  }

  void read_version_1_elements() {
    for (std::size_t left = in_.checked(in_.integer(), 6, "elements"); left > 0; --left) {
      const std::int64_t number = in_.tag();
      const ElementType& type = read_type();
      const std::int64_t physical = without_sign(in_.small());
      const std::int64_t entity = in_.small();
      if (const std::int64_t size = in_.small(); size != std::ssize(type.to_space))
        in_.fail("element ", number, " announces ", size, " nodes, and is a ", name(type.space));
      read_listed_nodes(type, number, physical, entity);
    }
  }

  void read_listed_nodes(const ElementType& type, std::int64_t number, std::int64_t physical,
                         std::int64_t entity) {
    const NewFaces face = add_faces(type, entity, 1);
    *face.numbers = number;
    read_element_nodes(type, number, face.nodes);
    const int dim = num_dims(type.space);
    listed_physicals_[static_cast<std::size_t>(dim)].push_back(physical);
    if (physical != 0) entities_.add_member({dim, physical}, face.first);
  }

  void read_element_list() {
    std::size_t left = in_.checked(in_.integer(), 2, "elements");
    in_.line();
    for (; left > 0 && !in_.binary; --left) {
      const std::int64_t number = in_.tag();
      const ElementType& type = read_type();
      read_listed_element(type, number, in_.checked(in_.small(), 1, "tags"));
    }
    while (left > 0) {
      const ElementType& type = read_type();
      const std::size_t count = in_.checked(in_.small(), 2, "elements");
      const std::size_t num_tags = in_.checked(in_.small(), 1, "tags");
      if (count > left) in_.fail("a block has ", count, " elements, and only ", left, " are due");
      for (std::size_t i = 0; i < count; ++i) read_listed_element(type, in_.tag(), num_tags);
      left -= count;
    }
  }

  void skip_artefacts(std::size_t count, std::size_t size) {
    if (count > 0)
      notes_.add("blocks that partitioning made", [&] {
        return message(in_.place(), ": a block of ", count, " ghost cells or elements between ",
                       "partitions is left out");
      });
    for (std::size_t i = 0; i < count * (size + 1); ++i)
      if (const Id node = nodes_.find(in_.tag()); node >= 0 && i % (size + 1) > 0)
        notes_.leave_out(node);
  }

  /// New faces are cleared before they are filled, so they are added in portions that fit the
  /// cache.
  void read_element_block(const ElementType& type, std::int64_t entity, std::size_t count) {
    const std::size_t size = type.to_space.size();
    const std::size_t portion = 1 + ((std::size_t{1} << 14U) / size);
    FaceList& list = mesh_.faces_of(num_dims(type.space));
    list.reserve(list.numbers().size() + count, list.nodes().size() + (count * size));
    for (std::size_t left = count; left > 0;) {
      const std::size_t now = std::min(left, portion);
      const NewFaces faces = add_faces(type, entity, now);
      for (std::size_t i = read_plain_elements(in_, file_, nodes_, type, faces, now); i < now;
           ++i) {
        faces.numbers[i] = in_.tag();
        read_element_nodes(type, faces.numbers[i], faces.nodes + (i * size));
      }
      left -= now;
    }
  }

  void read_element_blocks() {
    for (std::size_t blocks = read_section_head().first; blocks > 0; --blocks) {
      const EntityKey entity = read_entity_key();
      const ElementType& type = read_type();
      const std::size_t size = type.to_space.size();
      const std::size_t count = in_.checked(in_.large(), size + 1, "elements");
      if (entities_.is_artefact(entity)) {
        skip_artefacts(count, size);
        continue;
      }
      const Id first = mesh_.faces_of(num_dims(type.space)).size();
      read_element_block(type, entity.second, count);
      if (num_dims(type.space) == entity.first && count > 0)
        entities_.add_block(entity, first, static_cast<Id>(count));
    }
  }

  /// Reads a periodic link's transformation, and returns its number of pairs.
  std::int64_t read_link_head(std::vector<double>& affine) {
    constexpr std::size_t matrix_size = 16;
    if (in_.version == MshVersion::v41) {
      affine.resize(in_.checked(in_.large(), 1, "affine values"));
    } else if (in_.binary) {
      if (const std::int64_t size = in_.large(); size >= 0) return size;
      affine.resize(matrix_size);
    } else if (in_.more() && in_.rest().starts_with("Affine")) {
      in_.word();
      affine.resize(matrix_size);
    }
    for (double& value : affine) value = in_.number();
    return in_.large();
  }

  /// Gmsh also lists the pairs of entities and partitions that it did not save.
  void read_link() {
    EntityLink link;
    link.dim = in_.dimension();
    const std::pair entities{in_.small(), in_.small()};
    const std::size_t size = in_.checked(read_link_head(link.affine), 2, "pairs");
    for (std::size_t pair = 0; pair < size; ++pair) {
      const Id copy = nodes_.find(in_.tag());
      const Id original = nodes_.find(in_.tag());
      if (copy < 0 || original < 0) continue;
      link.pairs.copies.push_back(copy);
      link.pairs.originals.push_back(original);
    }
    if (const std::size_t lost = size - link.pairs.copies.size(); lost > 0)
      notes_.add_for_file("periodic links", lost, " of the ", size,
                          " pairs in the periodic link of ", "entity ", entities.first,
                          " (dimension ", link.dim, ") name nodes that ",
                          "the file does not have, and are left out");
    if (size > 0 && link.pairs.copies.empty()) return;
    links_.push_back(std::move(link));
    link_entities_.push_back(entities);
  }

  void read_periodic() {
    // In version 2 this section is always text.
    const bool binary = std::exchange(in_.binary, in_.binary && in_.version != MshVersion::v2);
    for (std::size_t links = in_.checked(in_.tag(), 4, "periodic links"); links > 0; --links)
      read_link();
    in_.binary = binary;
  }

  std::vector<Id> nodes_on(const EntityKey& entity) {
    std::vector<Id> nodes;
    const Row<const Id> all = mesh_.faces_of(entity.first).nodes();
    for (const NodeRun& run : std::ranges::equal_range(node_runs_, entity, {}, &NodeRun::entity)) {
      allowance_.spend(run.last - run.first, 1, "the entities of its periodic links");
      nodes.insert(nodes.end(), all.begin() + run.first, all.begin() + run.last);
    }
    return nodes;
  }

  void collect_links() {
    if (links_.empty()) return;
    std::ranges::sort(node_runs_, {}, &NodeRun::entity);
    for (std::size_t i = 0; EntityLink & link : links_) {
      const auto [copy, original] = link_entities_[i++];
      if (link.dim == 0) continue;
      link.copy_nodes = nodes_on({link.dim, copy});
      link.original_nodes = nodes_on({link.dim, original});
    }
    add_boundary_pairs(links_, mesh_.points, allowance_);
    for (EntityLink& link : links_) mesh_.periodic_links.push_back(std::move(link.pairs));
  }

  Mesh finish() {
    mesh_.groups = entities_.take_groups(allowance_);
    collect_links();
    // Version 2 lists an element once for each of its groups.
    const auto& physicals = listed_physicals_[static_cast<std::size_t>(mesh_.dimension())];
    if (std::ranges::adjacent_find(physicals, std::not_equal_to()) == physicals.end())
      return mesh_.finish(reading_);
    return mesh_.finish(reading_, [&](Id earlier, Id later) {
      return physicals[static_cast<std::size_t>(earlier)] !=
             physicals[static_cast<std::size_t>(later)];
    });
  }

  MshValues in_;
  Reading& reading_;
  const InputFile& file_;
  Allowance& allowance_;
  Notes& notes_;
  std::vector<ViewSection>& views_;
  MeshBuilder mesh_;
  NumberIndex nodes_;
  MshEntities entities_;
  std::vector<NodeRun> node_runs_;
  std::vector<EntityLink> links_;
  /// For each link, the tags of the copy and of the original.
  std::vector<std::pair<std::int64_t, std::int64_t>> link_entities_;
  std::array<std::vector<std::int64_t>, 4> listed_physicals_;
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
