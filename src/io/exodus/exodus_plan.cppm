/// How a mesh's faces and groups become the blocks and sets of an Exodus file.
export module faceplex.io.exodus_plan;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.format;

extern "C++" {
export namespace faceplex::io {

struct ExodusPlan {
  /// Faces of one dimension and one type, which are in one group or in none that makes blocks.
  struct Block {
    int dim = 0;
    std::string type;
    std::optional<std::string> group;
    std::vector<Id> faces{};
  };

  /// Elements count from 1, through the blocks. Only a side set has `sides`.
  struct Set {
    std::string name;
    std::vector<Id> elements{};
    std::vector<Id> sides{};
  };

  std::size_t num_axes = 1;
  std::vector<Block> blocks;
  std::vector<Set> element_sets;
  std::vector<Set> side_sets;
};

/// A face below the cells is an element only if it has to be: if it lies on no cell, has a value in
/// an array, or is in a group and no facet.
ExodusPlan plan_exodus(const OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                       const WriteOptions& options);

} // namespace faceplex::io
}
