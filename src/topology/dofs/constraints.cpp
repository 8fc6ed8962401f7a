/// The unknowns on hanging faces, as sums of free ones.
///
/// Each is *tied* to the unknowns of its host by the host's basis functions at its point. Those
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
import faceplex.reference.basis;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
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

/// The same for the local unknowns of a vector element. A facet has no element of Raviart and
/// Thomas's, so its functions are the normal components of those of a cell's first facet.
Weights component_weights(const DofNumbering& map, LayoutType type, int dim,
                          const HangingFace& small) {
  const Shape host = shape(each_face(map.complex, small.host_dim)[small.host]);
  const bool is_flux = type.kind == LayoutKind::raviart_thomas;
  const Shape cell = !is_flux                  ? host
                     : host == Shape::segment  ? Shape::quadrilateral
                     : host == Shape::triangle ? Shape::tetrahedron
                                               : Shape::hexahedron;
  const FiniteElement& element = finite_element(type, cell);
  const AffineMap into_cell =
      parametrisation({data_of(lagrange_space(cell, 1)), small.host_dim, 0});
  const AffineMap into_host = map_into_host(map.complex, dim, small);
  const Matrix along{into_host.axes, small.host_dim, dim};
  const Id count = is_flux ? map.inside(host).count : static_cast<Id>(element.size());
  Weights weights;
  std::vector<BasisSample> room;
  for (const DofFunctional& unknown : inner_functionals(
           type, shape(each_face(map.complex, dim)[small.face]), num_dims(map.complex))) {
    const Point direction = is_flux ? determinant(along) * element.functionals()[0].direction
                                    : along * unknown.direction;
    const Row<const BasisSample> values =
        element.evaluate(into_cell(into_host(unknown.point)), room);
    Terms terms;
    for (Id j = 0; j < count; ++j)
      if (const double weight = dot(values[j].value, direction); std::abs(weight) > 1e-12)
        terms.push_back({j, weight});
    weights.push_back(terms);
  }
  return weights;
}

/// Appends unknown `k` of those inside a small face, and then its terms over the host's unknowns.
/// Both faces have signs and frames, which a periodic copy need not share with its owner.
void append_component_tie(const DofFrames& own, const DofFrames& host, const HangingFace& small,
                          const Weights& weights, Id k, Terms& row) {
  const Id width = own.width();
  const Row<const Id> dofs = own.dofs()[small.face];
  const Row<const Id> host_dofs = host.dofs()[small.host];
  const Id start = (static_cast<Id>(dofs.size()) / width) - static_cast<Id>(weights.size());
  row.push_back({dofs[width * (start + k)], 0});
  const DofMix unknown = own.mix(small.face, Mixing::functionals, start + k);
  for (const Id step : {0, 1}) {
    const double factor = step == 0 ? unknown.weight : unknown.next_weight;
    if (factor == 0) continue;
    for (const DofTerm& term : weights[unknown.first + step - start]) {
      const DofMix mix = host.mix(small.host, Mixing::coefficients, term.dof);
      const double weight = factor * term.weight;
      if (mix.weight != 0) row.push_back({host_dofs[width * mix.first], weight * mix.weight});
      if (mix.next_weight != 0)
        row.push_back({host_dofs[width * (mix.first + 1)], weight * mix.next_weight});
    }
  }
}

/// The first component of a hanging unknown, as a sum over those of its host.
struct Tie {
  Id dof;
  /// Null if the terms name unknowns, and not positions among these.
  const Id* host_dofs;
  Row<const DofTerm> terms;

  [[nodiscard]] Id dof_of(const DofTerm& term, Id width) const noexcept {
    return host_dofs != nullptr ? host_dofs[std::ptrdiff_t{width} * term.dof] : term.dof;
  }
};

class Constraints {
public:
  explicit Constraints(const DofMap& map) : width_(data_of(map)->num_components) {
    const DofData& data = *data_of(map);
    if (hanging_nodes(data.complex).empty()) return;
    const std::optional<LayoutType> type = find_layout_type(data);
    const bool is_vector = type && type->is_vector();
    if (!is_vector && hanging_order(data) == 0) return;
    weights_.resize(9 * num_places * num_places * num_places);
    std::vector<Buffer<Tie>> by_dim;
    for (int dim = 0; dim < num_dims(data.complex); ++dim)
      if (data.levels[dim].has_unknowns())
        by_dim.push_back(is_vector ? find_component_ties(map, dim) : find_ties(map, dim));
    // Periodic copies of a small face tie the same unknowns, and the first one counts.
    tie_of_ = filled_with<const Tie*>(static_cast<std::size_t>(data.num_unknowns), nullptr);
    for (const Buffer<Tie>& ties : by_dim)
      for (std::size_t i = ties.size(); i-- > 0;) tie_of_[ties[i].dof / width_] = &ties[i];
    ties_ = std::move(by_dim);
    if (data.periodicity == Periodicity::ignored) return;
    for (const Buffer<Tie>& ties : ties_)
      for (const Tie& tie : ties)
        if (tie_of_[tie.dof / width_] != &tie) reconcile(tie);
  }

  [[nodiscard]] bool hangs(Id dof) const noexcept {
    return !tie_of_.empty() && tie_of_[dof / width_] != nullptr;
  }

  /// Sets `terms` to the sum of free unknowns that `dof` equals.
  void resolve(Id dof, Terms& terms) const {
    terms.push_back({dof, 1});
    substitute(terms);
  }

private:
  void substitute(Terms& terms) const {
    // Each round leads to larger cells, so there are no more than a double has exponents.
    for (int round = 0;
         std::ranges::any_of(terms, [&](const DofTerm& term) { return hangs(term.dof); });
         ++round) {
      if (round > 2100) throw MeshError("nodes of the mesh hang on each other in a circle");
      replace_hanging(terms);
    }
  }

  /// The second tie of an unknown nearly always says what the first does. But two hosts need not be
  /// glued where their small faces are, if the links lead through a copy that the mesh lacks. The
  /// difference of the two sums must then be 0, which ties the unknown that weighs most in it.
  void reconcile(const Tie& second) {
    Terms difference{{second.dof, -1}};
    for (const DofTerm& part : second.terms)
      difference.push_back({second.dof_of(part, width_), part.weight});
    substitute(difference);
    std::erase_if(difference, [](const DofTerm& term) { return std::abs(term.weight) < 1e-9; });
    if (difference.empty()) return;
    DofTerm pivot = difference[0];
    for (const DofTerm& term : difference)
      if (std::abs(term.weight) > std::abs(pivot.weight) - 1e-9) pivot = term;
    Terms& terms = extra_terms_.emplace_back();
    for (const DofTerm& term : difference)
      if (term.dof != pivot.dof) terms.push_back({term.dof, -term.weight / pivot.weight});
    tie_of_[pivot.dof / width_] = &extra_ties_.emplace_back(Tie{pivot.dof, nullptr, terms});
  }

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
      const Weights& weights =
          weights_for(faces, dim, small).get([&] { return weights_of(data, dim, small); });
      const Row<const Id> own = dofs[dim][small.face];
      for (std::size_t k = 0; k < weights.size(); ++k)
        ties.push_back({own[own.size() - (static_cast<std::size_t>(width_) * (weights.size() - k))],
                        dofs[small.host_dim][small.host].data(), weights[k]});
    };
    return collected<Tie>(all.size(), tie, 4096);
  }

  Buffer<Tie> find_component_ties(const DofMap& map, int dim) {
    const DofData& data = *data_of(map);
    const Buffer<HangingFace>& all = hanging_faces(data.complex, dim).small;
    if (all.empty()) return {};
    ByDim<const DofFrames*> frames{};
    for (int high = dim; high < num_dims(data.complex); ++high)
      frames[high] = &dof_frames(map, high);
    const Faces faces = num_dims(data.complex) == 3 ? each_face(data.complex, 2) : Faces();
    // No 2-face has more unknowns than a quadrilateral.
    const auto most = static_cast<std::size_t>(
        data.inside(dim == 1 ? Shape::segment : Shape::quadrilateral).count);
    const auto fill = [&](std::size_t i, Terms& row) {
      const HangingFace& small = all[i / most];
      if (!data.includes(dim, small.face) || !data.includes(small.host_dim, small.host)) return;
      const Weights& weights = weights_for(faces, dim, small).get([&] {
        return component_weights(data, frames[dim]->type(), dim, small);
      });
      if (i % most < weights.size())
        append_component_tie(*frames[dim], *frames[small.host_dim], small, weights,
                             static_cast<Id>(i % most), row);
    };
    component_terms_[dim] = table_of_rows<DofTerm>(most * all.size(), "terms of unknowns", fill);
    const JaggedView<const DofTerm> rows = component_terms_[dim].rows;
    return collected<Tie>(rows.size(), [&](std::size_t i, std::vector<Tie>& ties) {
      if (const Row<const DofTerm> row = rows[i]; !row.empty())
        ties.push_back({row[0].dof, nullptr, {row.data() + 1, row.size() - 1}});
    });
  }

  /// Three corners fix the map into the host. `faces` are the 2-faces of a solid mesh.
  [[nodiscard]] const Lazy<Weights>& weights_for(const Faces& faces, int dim,
                                                 const HangingFace& small) const {
    std::size_t way =
        (3 * static_cast<std::size_t>(dim)) + (small.host_dim == 1                           ? 0
                                               : shape(faces[small.host]) == Shape::triangle ? 1
                                                                                             : 2);
    for (std::size_t k = 0; k < 3; ++k) way = (way * num_places) + small.corners[k];
    return weights_[way];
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
        terms.push_back({tie->dof_of(part, width_) + (dof % width_), weight * part.weight});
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
  ByDim<Stored<DofTerm>> component_terms_{};
  std::vector<Buffer<Tie>> ties_;
  std::deque<Terms> extra_terms_;
  std::deque<Tie> extra_ties_;
  /// For each unknown without its components: null if it is free. Empty if all are.
  Buffer<const Tie*> tie_of_;
};

const Constraints& constraints_of(const DofMap& map) {
  constexpr CacheKey<Constraints> key;
  return data_of(map)->cache.get(key, {}, [&] { return Constraints(map); });
}

} // namespace

void check_hanging_layout(const DofNumbering& map) {
  if (hanging_nodes(map.complex).empty() || find_layout_type(map)) return;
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
        throw ArgumentError(
            message("on a mesh with hanging nodes, the unknowns inside a ", name(shape(space)),
                    " must be those of lagrange_layout, ",
                    "unless the layout is a standard one or has none below the cells"));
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
