/// All that must hold in a face complex, checked from its tables alone.
module;
#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <utility>
#include <vector>

export module test_support:validator;

import faceplex;

namespace fp = faceplex;
using fp::Id;

namespace test {

/// Thrown by `require`, and caught in `first_violation`.
struct Violation {
  std::string text;
};

void require(bool holds, const char* claim, int dim = -1, Id face = -1) {
  if (holds) return;
  std::string text = std::string("it is false that ") + claim;
  if (dim >= 0) text += ": dimension " + std::to_string(dim) + ", face " + std::to_string(face);
  throw Violation{text};
}

bool are_below(fp::Row<const Id> ids, Id size) {
  return std::ranges::all_of(ids, [=](Id id) { return 0 <= id && id < size; });
}

bool ascend(fp::Row<const Id> ids) {
  return std::ranges::adjacent_find(ids, std::greater_equal()) == ids.end();
}

void validate_faces(const fp::Topology& T, int dim) {
  std::vector<std::vector<Id>> all;
  for (const fp::Face face : fp::each_face(T, dim)) {
    const fp::ReferenceSpace& space = fp::reference_space(face);
    const fp::Row<const Id> nodes = fp::nodes(face);
    require(fp::num_dims(space) == dim && fp::num_nodes(face) == fp::num_nodes(space),
            "a face has the dimension and the nodes of its space", dim, id(face));
    require(are_below(nodes, fp::num_nodes(T)), "a face lists nodes of the mesh", dim, id(face));
    std::vector<Id>& corners =
        all.emplace_back(nodes.begin(), nodes.begin() + fp::num_vertices(space));
    std::ranges::sort(corners);
    require(ascend(corners), "the corners of a face differ", dim, id(face));
  }
  std::ranges::sort(all);
  require(dim == fp::num_dims(T) || std::ranges::adjacent_find(all) == all.end(),
          "no two faces below the cells have the same corners", dim);
  for (const std::string& name : fp::group_names(T, dim))
    require(ascend(fp::group_faces(T, dim, name)) &&
                are_below(fp::group_faces(T, dim, name), fp::num_faces(T, dim)),
            "a group lists faces of the mesh, ascending", dim);
}

/// The gluing equation holds for every local face, and the upward table is the transpose.
void validate_incidence(const fp::Topology& T, int high, int low) {
  const fp::Table down = fp::face_incidence(T, high, low);
  const fp::Table up = fp::face_incidence(T, low, high);
  const fp::LocalTable permutations = fp::face_permutation_ids(T, high, low);
  const fp::LocalTable locals = fp::face_local_faces(T, low, high);
  const fp::Faces lows = fp::each_face(T, low);
  require(up.size() == lows.size() && std::cmp_equal(down.size(), fp::num_faces(T, high)) &&
              up.values().size() == down.values().size(),
          "the tables have a row for each face", high);
  std::vector<std::size_t> seen(lows.size());
  for (const fp::Face A : fp::each_face(T, high)) {
    const fp::Row<const Id> row = down[id(A)];
    require(row.size() == fp::each_local_face(A, low).size() &&
                are_below(row, fp::num_faces(T, low)),
            "a downward row has a face for each local face", high, id(A));
    for (const fp::LocalFace a : fp::each_local_face(A, low)) {
      const fp::Face F = lows[row[id(a)]];
      require(fp::reference_space(F) == fp::reference_space(a),
              "a face has the space of its local face", low, id(F));
      const fp::Row<const Id> P =
          fp::node_permutations(fp::reference_space(F)).at(permutations[id(A)][id(a)]);
      for (int i = 0; i < fp::num_nodes(F); ++i)
        require(fp::nodes(F)[i] == fp::nodes(A)[fp::nodes(a)[P[i]]], "the gluing equation holds",
                high, id(A));
      const std::size_t entry = seen[static_cast<std::size_t>(id(F))]++;
      require(up[id(F)].at(entry) == id(A) && locals[id(F)].at(entry) == id(a),
              "an upward row is a column of the downward table, ascending", low, id(F));
    }
  }
}

void validate_nodes(const fp::Topology& T) {
  const Id size = fp::num_nodes(T);
  for (const std::string& name : fp::node_group_names(T))
    require(ascend(fp::group_nodes(T, name)) && are_below(fp::group_nodes(T, name), size),
            "a node group lists nodes of the mesh, ascending");
  for (const auto& [copies, originals] : fp::periodic_links(T))
    require(copies.size() == originals.size() && are_below(copies, size) &&
                are_below(originals, size),
            "a periodic link pairs nodes of the mesh");
  for (const auto& [node, ends] : fp::hanging_nodes(T))
    require(are_below({&node, 1}, size) && are_below(ends, size) && node != ends[0] &&
                node != ends[1] && ends[0] != ends[1],
            "a node hangs between two others");
}

void validate_owners(const fp::Topology& T) {
  const auto own_themselves = [](fp::Row<const Id> owners) {
    return std::ranges::all_of(owners, [&](Id owner) { return owners.at(owner) == owner; });
  };
  for (int dim = 0; dim <= fp::num_dims(T); ++dim)
    require(own_themselves(fp::periodic_faces(T, dim)), "a periodic owner owns itself", dim);
  require(own_themselves(fp::periodic_nodes(T)), "the periodic owner of a node owns itself");
}

/// The first thing that is wrong in `complexify(mesh)`, or an empty text.
export std::string first_violation(const fp::Mesh& mesh) {
  try {
    const fp::Topology T = fp::topology(fp::complexify(mesh));
    validate_nodes(T);
    for (int high = 0; high <= fp::num_dims(T); ++high) {
      validate_faces(T, high);
      for (int low = 0; low < high; ++low) validate_incidence(T, high, low);
    }
    if (!fp::periodic_links(T).empty()) validate_owners(T);
    return {};
  } catch (const Violation& violation) {
    return violation.text;
  } catch (const fp::Error& error) {
    return error.what();
  }
}

} // namespace test
