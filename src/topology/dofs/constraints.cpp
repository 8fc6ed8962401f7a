/// The unknowns on hanging faces, as sums of free ones.
///
/// Each is *tied* to the unknowns of its host by the host's shape functions at its point. Those
/// weights depend only on the two shapes and the places of the small face's corners, so few are
/// ever worked out. The unknowns of a host's corners may hang in turn, on a larger face; such terms
/// are replaced by their own until none is left.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.hanging;
import faceplex.topology.pieces;
import faceplex.topology.table_product;

namespace faceplex::detail {
namespace {

using Terms = std::vector<DofTerm>;

/// The order of the Lagrange unknowns below the cells, or 0 if there are none.
int hanging_order(const DofNumbering& map) {
  return map.inside(Shape::vertex).count * (map.inside(Shape::segment).count + 1);
}

/// For each unknown inside a small face, its terms over positions in its host's unknowns.
using Weights = JaggedArray<DofTerm>;

Weights weights_of(const DofNumbering& map, int dim, const HangingFace& small) {
  const Shape host = shape(each_face(map.complex, small.host_dim)[small.host]);
  const ReferenceSpace space = lagrange_space(host, hanging_order(map));
  const Row<const Id> node_of = nodes_by_local_face(space);
  const AffineMap into_host = map_into_host(map.complex, dim, small);
  Weights weights;
  ById<double> values(node_of.size());
  for (const Point& u : dim == 0
                            ? List<Point>{Point{}}
                            : map.inside(shape(each_face(map.complex, dim)[small.face])).points) {
    shape_values(space, into_host(u), values);
    Terms terms;
    for (Id j = 0; j < values.count(); ++j)
      if (std::abs(values[node_of[j]]) > 1e-12) terms.push_back({j, values[node_of[j]]});
    weights.push_back(terms);
  }
  return weights;
}

/// The first component of a hanging unknown, as a sum over those of its host.
struct Tie {
  Id dof;
  const Id* host_dofs;
  Row<const DofTerm> terms;
};

class Constraints {
public:
  explicit Constraints(const DofMap& map) : width_(data_of(map)->num_components) {
    const DofData& data = *data_of(map);
    if (hanging_order(data) == 0 || hanging_nodes(data.complex).empty()) return;
    std::vector<Buffer<Tie>> by_dim;
    for (int dim = 0; dim < num_dims(data.complex); ++dim)
      if (data.levels[dim].has_unknowns()) by_dim.push_back(find_ties(map, dim));
    // Periodic copies of a small face tie the same unknowns alike, and the first one counts.
    tie_of_ = filled_with<const Tie*>(static_cast<std::size_t>(data.num_unknowns), nullptr);
    for (const Buffer<Tie>& ties : by_dim)
      for (std::size_t i = ties.size(); i-- > 0;) tie_of_[ties[i].dof / width_] = &ties[i];
    ties_ = std::move(by_dim);
  }

  [[nodiscard]] bool hangs(Id dof) const noexcept {
    return !tie_of_.empty() && tie_of_[dof / width_] != nullptr;
  }

  /// Sets `terms` to the sum of free unknowns that `dof` equals.
  void resolve(Id dof, Terms& terms) const {
    terms.push_back({dof, 1});
    // Each round leads to larger cells, so there are no more than a double has exponents.
    for (int round = 0;
         std::ranges::any_of(terms, [&](const DofTerm& term) { return hangs(term.dof); });
         ++round) {
      if (round > 2100) throw MeshError("nodes of the mesh hang on each other in a circle");
      replace_hanging(terms);
    }
  }

private:
  Buffer<Tie> find_ties(const DofMap& map, int dim) {
    const DofData& data = *data_of(map);
    const bool takes_any_host =
        dim == 0 && data.included[0].empty() && !data.levels[1].has_unknowns();
    const Buffer<HangingFace> all = takes_any_host ? hanging_vertices_on_any_host(data.complex)
                                                   : hanging_faces(data.complex, dim).small;
    if (all.empty()) return {};
    ByDim<Table> dofs{};
    for (int high = dim; high < num_dims(data.complex); ++high)
      if (high == dim || std::ranges::find(all, high, &HangingFace::host_dim) != all.end())
        dofs[high] = face_dofs(map, high);
    const Faces faces = num_dims(data.complex) == 3 ? each_face(data.complex, 2) : Faces();
    const auto tie = [&](std::size_t i, std::vector<Tie>& ties) {
      const HangingFace& small = all[i];
      if (!data.includes(dim, small.face) || !data.includes(small.host_dim, small.host)) return;
      // Three corners fix the map into the host.
      std::size_t way =
          (3 * static_cast<std::size_t>(dim)) + (small.host_dim == 1                           ? 0
                                                 : shape(faces[small.host]) == Shape::triangle ? 1
                                                                                               : 2);
      for (std::size_t k = 0; k < 3; ++k) way = (way * num_places) + small.corners[k];
      const Weights& weights = weights_[way].get([&] { return weights_of(data, dim, small); });
      const Row<const Id> own = dofs[dim][small.face];
      for (std::size_t k = 0; k < weights.size(); ++k)
        ties.push_back({own[own.size() - (static_cast<std::size_t>(width_) * (weights.size() - k))],
                        dofs[small.host_dim][small.host].data(), weights[k]});
    };
    weights_.resize(9 * num_places * num_places * num_places);
    return collected<Tie>(all.size(), tie, 4096);
  }

  /// Replaces each hanging term by those of its tie, and leaves the terms ascending.
  void replace_hanging(Terms& terms) const {
    const std::size_t size = terms.size();
    for (std::size_t i = 0; i < size; ++i) {
      const auto [dof, weight] = terms[i];
      const Tie* const tie = tie_of_[dof / width_];
      if (tie == nullptr) {
        terms.push_back({dof, weight});
        continue;
      }
      assert(tie->dof == dof - (dof % width_));
      for (const DofTerm& part : tie->terms)
        terms.push_back({tie->host_dofs[std::ptrdiff_t{width_} * part.dof] + (dof % width_),
                         weight * part.weight});
    }
    std::sort(terms.begin() + static_cast<std::ptrdiff_t>(size), terms.end(),
              [](const DofTerm& a, const DofTerm& b) {
                return a.dof != b.dof ? a.dof < b.dof : a.weight < b.weight;
              });
    std::size_t count = 0;
    for (std::size_t i = size; i < terms.size(); ++i) {
      if (count > 0 && terms[count - 1].dof == terms[i].dof) {
        terms[count - 1].weight += terms[i].weight;
      } else {
        terms[count++] = terms[i];
      }
    }
    terms.resize(count);
  }

  Id width_;
  std::deque<Lazy<Weights>> weights_;
  std::vector<Buffer<Tie>> ties_;
  /// For each unknown without its components: null if it is free. Empty if all are.
  Buffer<const Tie*> tie_of_;
};

const Constraints& constraints_of(const DofMap& map) {
  constexpr CacheKey<Constraints> key;
  return data_of(map)->cache.get(key, {}, [&] { return Constraints(map); });
}

} // namespace

void check_hanging_layout(const DofNumbering& map) {
  if (hanging_nodes(map.complex).empty()) return;
  const int order = hanging_order(map);
  const DofLayout expected =
      order >= 1 && order <= max_order ? lagrange_layout(order) : DofLayout();
  for (int dim = 0; dim < num_dims(map.complex); ++dim)
    for (const ReferenceSpace& space : reference_spaces(map.complex, dim)) {
      const InnerDofs& given = map.inside(shape(space));
      const auto found = std::ranges::find(expected, shape(space), &InnerDofs::shape);
      const InnerDofs wanted = found != expected.end() ? *found : InnerDofs();
      if (given.count != wanted.count || !given.signs.empty() ||
          (dim > 0 && (given.points != wanted.points || given.permutations != wanted.permutations)))
        throw ArgumentError(message("on a mesh with hanging nodes, the unknowns inside a ",
                                    name(shape(space)), " must be those of lagrange_layout, or ",
                                    "there must be none below the cells"));
    }
}

Table coupled_dofs(const DofMap& map, int dim) {
  const Table own = face_dofs(map, dim);
  if (hanging_dofs(map).empty()) return own;
  const JaggedView<const DofTerm> terms = dof_constraints(map);
  const auto fill = [&](std::size_t face, std::vector<Id>& row) {
    row.assign(own[face].begin(), own[face].end());
    for (const Id dof : own[face])
      for (const DofTerm& term : terms[dof])
        if (term.dof != dof) row.push_back(term.dof);
    if (row.size() > own[face].size()) sort_unique(row);
  };
  constexpr CacheKey<Stored<Id>> key;
  return data_of(map)
      ->cache
      .get(key, {dim}, [&] { return table_of_rows<Id>(own.size(), "unknowns of faces", fill); })
      .rows;
}

} // namespace faceplex::detail

namespace faceplex {

Row<const Id> hanging_dofs(const DofMap& map) {
  using namespace detail;
  if (hanging_nodes(data_of(map)->complex).empty()) return {};
  const Constraints& constraints = constraints_of(map);
  constexpr CacheKey<Buffer<Id>> key;
  return data_of(map)->cache.get(key, {}, [&] {
    return ids_where(num_dofs(map), [&](Id dof) { return constraints.hangs(dof); });
  });
}

JaggedView<const DofTerm> dof_constraints(const DofMap& map) {
  using namespace detail;
  const Constraints& constraints = constraints_of(map);
  const auto build = [&] {
    return table_of_rows<DofTerm>(
        static_cast<std::size_t>(num_dofs(map)), "terms of unknowns",
        [&](std::size_t dof, Terms& terms) { constraints.resolve(static_cast<Id>(dof), terms); });
  };
  constexpr CacheKey<Stored<DofTerm>> key;
  return data_of(map)->cache.get(key, {}, build).rows;
}

} // namespace faceplex
