/// The subcommands. Each prints its result, and returns the exit status or throws.
module;
#include <cstddef>
#include <string>
#include <vector>

export module faceplex.commands;

export namespace faceplex::cli {

/// The mesh to read, and how.
struct Input {
  std::string file;
  std::vector<std::string> group_arrays;
  /// 0 leaves the library's limit.
  std::size_t max_expansion = 0;
  int step = 0;
};

struct InfoOptions {
  bool json = false;
};

struct CheckOptions {
  bool all = false;
  /// Among `fault_words()`.
  std::vector<std::string> allowed;
};

struct ConvertOptions {
  std::string output;
  bool complexify = false;
  bool boundary = false;
  bool cells_only = false;
  bool binary = false;
  bool for_vtk_9_7 = false;
  bool orient = false;
  bool drop_unused_nodes = false;
  bool merge_nodes = false;
  /// If it is negative, the nodes that `check` finds to coincide are merged.
  double merge_distance = -1;
  /// 0 leaves the order as it is.
  int order = 0;
  int refine = 0;
  bool no_arrays = false;
};

int info(const Input& input, const InfoOptions& options);
int check(const Input& input, const CheckOptions& options);
int convert(const Input& input, const ConvertOptions& options);
int probe(const Input& input, const std::vector<double>& coordinates);
int draw(const Input& input, const std::string& output);

/// The kinds of fault as `--allow` takes them, such as "inverted-cell".
std::vector<std::string> fault_words();

/// What the name of a written mesh may end in.
std::vector<std::string> mesh_extensions();

/// The most that `--order` takes.
int highest_order();

} // namespace faceplex::cli
