/// What `info` prints about a mesh.
module;
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

export module faceplex.summary;

import faceplex.io;

export namespace faceplex::cli {

struct GroupSummary {
  int dimension = 0;
  std::string name;
  std::int64_t faces = 0;
};

struct ArraySummary {
  /// -1 for nodes.
  int dimension = 0;
  std::string name;
  int components = 0;
};

struct Summary {
  int dimension = 0;
  std::int64_t nodes = 0;
  /// The faces of the complex, by dimension.
  std::vector<std::int64_t> faces{};
  /// The facets with exactly one cell.
  std::int64_t boundary_facets = 0;
  /// The sum of the cells' unsigned sizes.
  double measure = 0;
  std::vector<GroupSummary> groups{};
  /// The faces again, with periodic copies taken as one.
  std::vector<std::int64_t> periodic_faces{};
  std::vector<std::pair<std::string, std::int64_t>> node_groups{};
  std::vector<ArraySummary> arrays{};
  std::vector<double> times{};
};

/// Adds the arrays and the times of a file.
void add_arrays(Summary& summary, const std::vector<NodeArray>& on_nodes,
                const std::vector<FaceArray>& on_faces, const std::vector<double>& times);

/// A table for people, ending in a line end.
[[nodiscard]] std::string as_table(const Summary& summary);

/// One JSON object on one line, ending in a line end.
[[nodiscard]] std::string as_json(const Summary& summary);

/// Prints a reader's note on standard error, over any line that shows progress there.
void print_note(const std::string& text);

} // namespace faceplex::cli
