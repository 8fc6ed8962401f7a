/// Reading the polyMesh of an OpenFOAM case.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.foam_cells;
import faceplex.io.foam_file;
import faceplex.io.format;
import faceplex.io.mesh_builder;
import faceplex.io.text;

namespace faceplex::io {
namespace {

namespace fs = std::filesystem;

fs::path mesh_folder(const Reading& reading) {
  std::error_code error;
  const fs::path given = reading.file.name();
  const fs::path folder = fs::is_directory(given, error) ? given : given.parent_path();
  for (const fs::path& each : {folder / "constant" / "polyMesh", folder / "polyMesh", folder})
    if (FoamFile::exists(each, "faces") || FoamFile::exists(each, "points")) return each;
  if (fs::exists(folder / "processor0", error))
    reading.fail("this OpenFOAM case has a mesh only in its processor folders; join them with "
                 "reconstructParMesh");
  reading.fail(folder == given ? "this is a folder, and no OpenFOAM case: it has" : "there is",
               " no constant/polyMesh with points and faces");
}

class FoamReader {
public:
  explicit FoamReader(Reading& reading) : reading_(reading), folder_(mesh_folder(reading)) {}

  Mesh read() {
    mesh_.least_dimension = 3;
    mesh_.points = open("points").points();
    faces_ = open("faces").faces();
    check_members(std::as_const(faces_).values(), mesh_.points.size(), "a face", "point");
    for (std::size_t face = 0; face < faces_.size(); ++face)
      if (faces_[face].size() < 3)
        reading_.fail("face ", face, " has ", faces_[face].size(), " points, expected 3 or more");
    const std::vector<Id> owners = open("owner").labels();
    const std::vector<Id> neighbours = open("neighbour").labels();
    if (owners.size() != faces_.size() || neighbours.size() > faces_.size())
      reading_.fail("it has ", faces_.size(), " faces, but ", owners.size(), " owners and ",
                    neighbours.size(), " neighbours");
    add_foam_cells(mesh_, faces_, owners, neighbours, reading_);
    read_patches();
    read_zones();
    for (auto& [key, members] : groups_)
      key.first < 0 ? mesh_.node_groups.push_back({key.second, std::move(members)})
                    : mesh_.groups.push_back({key.first, key.second, std::move(members)});
    return mesh_.finish(reading_);
  }

private:
  struct Patch {
    Id first = 0;
    Id count = 0;
  };

  FoamFile open(const std::string& name) { return {folder_, name, reading_}; }

  void check_members(Row<const Id> members, std::size_t count, std::string_view holder,
                     const char* noun) const {
    for (const Id member : members)
      if (member < 0 || std::cmp_greater_equal(member, count))
        reading_.fail(holder, " names ", noun, " ", member, ", and there are ", count,
                      ", from 0 up");
  }

  void join(int dim, const std::string& name, const std::vector<Id>& members) {
    if (members.empty()) return;
    std::vector<Id>& group = groups_[{dim, name}];
    for (const Id member : members) {
      reading_.allowance.spend(1, dim == 2 ? static_cast<double>(faces_[member].size()) : 1,
                               "the members of its groups");
      group.push_back(dim == 2 ? mesh_.add_polygon(faces_[member], member).face : member);
    }
  }

  /// The faces of two cyclic patches match in turn, from their first points, and run opposite ways.
  void add_link(Patch copy, Patch original, const std::string& name) {
    std::map<Id, Id> originals;
    bool fits = copy.count == original.count;
    const auto length = [&](Id a, Id b) {
      return norm(mesh_.points[static_cast<std::size_t>(a)] -
                  mesh_.points[static_cast<std::size_t>(b)]);
    };
    for (Id i = 0; i < copy.count && fits; ++i) {
      const Row<const Id> here = faces_[copy.first + i];
      const Row<const Id> there = faces_[original.first + i];
      fits = here.size() == there.size();
      for (std::size_t k = 0; k < here.size() && fits; ++k) {
        const Id match = there[(here.size() - k) % here.size()];
        const double span = length(here[0], here[k]);
        fits = originals.try_emplace(here[k], match).first->second == match &&
               std::abs(span - length(there[0], match)) <= 0.01 * span;
      }
    }
    if (!fits)
      return reading_.notes.add_for_file(
          "cyclic patches", "the points of the cyclic patch ", quote(name),
          " do not match its neighbour's, so the two are not linked");
    PeriodicLink& link = mesh_.periodic_links.emplace_back();
    for (const auto& [node, match] : originals) {
      link.copies.push_back(node);
      link.originals.push_back(match);
    }
  }

  void read_patches() {
    std::map<std::string, Patch> patches;
    for (FoamEntry& entry : open("boundary").entries()) {
      const std::int64_t first = parse_integer(entry.words["startFace"]).value_or(-1);
      const std::int64_t count = parse_integer(entry.words["nFaces"]).value_or(-1);
      if (first < 0 || count < 0 || count > std::ssize(faces_) - first)
        reading_.fail("the patch ", quote(entry.name), " has nFaces ", quote(entry.words["nFaces"]),
                      " and startFace ", quote(entry.words["startFace"]),
                      ", which do not lie within the ", faces_.size(), " faces");
      const Patch patch{static_cast<Id>(first), static_cast<Id>(count)};
      std::vector<Id> members(static_cast<std::size_t>(count));
      std::iota(members.begin(), members.end(), patch.first);
      join(2, entry.name, members);
      const auto partner = patches.find(entry.words["neighbourPatch"]);
      if (entry.words["type"] == "cyclic" && partner != patches.end() && count > 0)
        add_link(patch, partner->second, entry.name);
      patches[entry.name] = patch;
    }
  }

  void read_zones() {
    const std::array<std::size_t, 3> counts{mesh_.points.size(), faces_.size(),
                                            static_cast<std::size_t>(mesh_.faces_of(3).size())};
    constexpr std::array nouns{"point", "face", "cell"};
    constexpr std::array dims{-1, 2, 3};
    for (std::size_t k = 0; k < nouns.size(); ++k) {
      const std::string file = message(nouns[k], "Zones");
      if (!FoamFile::exists(folder_, file)) continue;
      for (FoamEntry& zone : open(file).entries()) {
        const std::vector<Id>& members = zone.lists[message(nouns[k], "Labels")];
        check_members(members, counts[k], message("the zone ", quote(zone.name)), nouns[k]);
        join(dims[k], zone.name, members);
      }
    }
  }

  Reading& reading_;
  fs::path folder_;
  MeshBuilder mesh_;
  JaggedArray<Id> faces_;
  /// Nodes have the dimension -1.
  std::map<std::pair<int, std::string>, std::vector<Id>> groups_;
};

} // namespace

Format openfoam_format() {
  const auto recognises = [](const Clues& clues) {
    std::error_code error;
    const bool has_header = (clues.start.starts_with('/') || clues.start.starts_with("FOAMFILE")) &&
                            clues.has("FOAMFILE");
    const bool marks_case =
        clues.start.empty() && (clues.extension == ".FOAM" || clues.extension == ".OPENFOAM");
    return has_header || marks_case || fs::is_directory(clues.file.name(), error);
  };
  return {"OpenFOAM", recognises, [](Reading& reading) { return FoamReader(reading).read(); }};
}

} // namespace faceplex::io
