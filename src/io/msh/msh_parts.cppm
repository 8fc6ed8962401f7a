/// MSH files that hold their mesh more than once.
export module faceplex.io.msh_parts;

import faceplex.std;
import faceplex;

extern "C++" {
export namespace faceplex::io {

/// The elements of a mesh, by the file's numbers of their nodes.
class KnownElements {
public:
  explicit KnownElements(const Mesh& mesh) {
    for (int dim = 0; dim <= num_dims(mesh); ++dim)
      for (const auto nodes : face_nodes(mesh, dim)) known_.insert(key(mesh, nodes));
  }

  /// The file's number of the first element of `mesh` that is not among them.
  [[nodiscard]] std::optional<std::int64_t> first_other(const Mesh& mesh) const {
    for (int dim = 0; dim <= num_dims(mesh); ++dim) {
      const Row<const std::int64_t> numbers = face_file_numbers(mesh, dim);
      for (std::size_t face = 0; const auto nodes : face_nodes(mesh, dim)) {
        if (!known_.contains(key(mesh, nodes))) return face < numbers.size() ? numbers[face] : 0;
        ++face;
      }
    }
    return std::nullopt;
  }

private:
  /// The numbers have 64 bits, which a `CornerMap` does not take.
  static std::vector<std::int64_t> key(const Mesh& mesh, Row<const Id> nodes) {
    std::vector<std::int64_t> numbers;
    for (const Id node : nodes) numbers.push_back(node_file_numbers(mesh)[node]);
    std::ranges::sort(numbers);
    return numbers;
  }

  std::set<std::vector<std::int64_t>> known_;
};

} // namespace faceplex::io
}
