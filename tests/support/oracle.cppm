/// A face complex worked out from the definitions, with sets and maps.
module;
#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <utility>
#include <vector>

export module test_support:oracle;

import faceplex;

namespace fp = faceplex;
using fp::Id;

export namespace test {

using Rows = std::vector<std::vector<Id>>;

/// A table as vectors, which the test framework can compare and print.
template <class Table>
Rows rows(const Table& table) {
  Rows result;
  for (const auto& row : table) result.emplace_back(row.begin(), row.end());
  return result;
}

/// The values and offsets of every table of a topology.
Rows all_tables(const fp::Topology& T) {
  Rows all;
  const auto add = [&](const auto& table) {
    all.emplace_back(table.values().begin(), table.values().end());
    all.emplace_back(table.offsets().begin(), table.offsets().end());
  };
  for (int from = 0; from <= fp::num_dims(T); ++from) {
    add(fp::face_nodes(T, from));
    for (int to = 0; to <= fp::num_dims(T); ++to) {
      add(fp::face_incidence(T, from, to));
      if (from >= to) add(fp::face_permutation_ids(T, from, to));
      if (from <= to) add(fp::face_local_faces(T, from, to));
    }
  }
  return all;
}

class Oracle {
public:
  explicit Oracle(const fp::Mesh& given) : levels_(static_cast<std::size_t>(num_dims(given)) + 1) {
    for (int dim = num_dims(given); dim >= 0; --dim) {
      for (const auto face : fp::each_face(given, dim))
        add(dim, {fp::List<Id>(fp::nodes(face)), fp::reference_space(face)});
      // The first parent to list a face, from the highest dimension down, fixes its node order.
      std::map<Corners, Face> missing;
      for (int high = num_dims(given); high > dim; --high)
        for (const Face& parent : level(high).faces)
          for (const Face& face : local_faces(parent, dim))
            if (!level(dim).ids.contains(corners(face))) missing.emplace(corners(face), face);
      for (const auto& entry : missing) add(dim, entry.second);
    }
  }

  [[nodiscard]] Rows face_nodes(int dim) const {
    Rows result;
    for (const Face& face : level(dim).faces) result.push_back(face.nodes);
    return result;
  }

  [[nodiscard]] const fp::ReferenceSpace& space(int dim, Id face) const {
    return level(dim).faces[static_cast<std::size_t>(face)].space;
  }

  [[nodiscard]] Rows incidence(int from, int to) const {
    Rows result(level(from).faces.size());
    const int low = std::min(from, to);
    const auto& parents = level(std::max(from, to)).faces;
    for (std::size_t parent = 0; parent < parents.size(); ++parent)
      for (const Face& face : local_faces(parents[parent], low)) {
        const Id id = from == to ? static_cast<Id>(parent) : level(low).ids.at(corners(face));
        if (from >= to) {
          result[parent].push_back(id);
        } else {
          result[static_cast<std::size_t>(id)].push_back(static_cast<Id>(parent));
        }
      }
    return result;
  }

private:
  struct Face {
    std::vector<Id> nodes;
    fp::ReferenceSpace space;
  };
  using Corners = std::set<Id>;
  struct Level {
    std::vector<Face> faces;
    std::map<Corners, Id> ids;
  };

  static Corners corners(const Face& face) {
    return {face.nodes.begin(), face.nodes.begin() + fp::num_vertices(face.space)};
  }

  static std::vector<Face> local_faces(const Face& parent, int dim) {
    std::vector<Face> faces;
    for (const auto local : fp::each_local_face(parent.space, dim)) {
      faces.push_back({{}, fp::reference_space(local)});
      for (const Id node : fp::nodes(local))
        faces.back().nodes.push_back(parent.nodes[static_cast<std::size_t>(node)]);
    }
    return faces;
  }

  [[nodiscard]] const Level& level(int dim) const { return levels_[static_cast<std::size_t>(dim)]; }

  void add(int dim, Face face) {
    Level& faces = levels_[static_cast<std::size_t>(dim)];
    faces.ids.emplace(corners(face), static_cast<Id>(faces.faces.size()));
    faces.faces.push_back(std::move(face));
  }

  std::vector<Level> levels_;
};

/// How often the gluing equation fails between the faces of two dimensions, and how often it was
/// tried with a permutation that differs from its inverse.
struct GluingCount {
  std::size_t wrong = 0;
  std::size_t telling = 0;
};

GluingCount check_gluing(const fp::Mesh& mesh, int low, int high) {
  GluingCount count;
  for (const auto F : fp::each_face(mesh, low))
    for (const auto A : fp::each_face_around(F, high)) {
      const auto a = fp::local_face(A, F);
      const auto P = fp::node_permutation(A, a);
      count.wrong += P.size() == fp::nodes(F).size() ? 0U : 1U;
      for (int i = 0; i < fp::num_nodes(F); ++i) {
        count.wrong += fp::nodes(F).at(i) == fp::nodes(A).at(fp::nodes(a).at(P.at(i))) ? 0U : 1U;
        count.telling += P.at(P.at(i)) == i ? 0U : 1U;
      }
    }
  return count;
}

} // namespace test
