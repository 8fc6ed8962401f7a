/// The unknowns on hanging faces, as sums of those on their hosts.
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

namespace faceplex::detail {
namespace {

using Terms = std::vector<DofTerm>;

/// The order of the Lagrange unknowns below the cells, or 0 if there are none.
int hanging_order(const DofNumbering& map) {
  return map.inside(Shape::vertex).count * (map.inside(Shape::segment).count + 1);
}

/// The sums for the unknowns inside one face, from the first component of those on its host.
std::vector<std::pair<Id, Terms>> sums_inside(const DofMap& map, const Face& face,
                                              const HangingFace& small) {
  const DofData& data = *data_of(map);
  if (!data.includes(num_dims(face), small.face) || !data.includes(small.host_dim, small.host))
    return {};
  const Shape host = shape(each_face(data.complex, small.host_dim)[small.host]);
  const ReferenceSpace space = lagrange_space(host, hanging_order(data));
  const Row<const Id> node_of = nodes_by_local_face(space);
  const Row<const Id> of_host = face_dofs(map, small.host_dim)[small.host];
  const Row<const Id> own = face_dofs(map, num_dims(face))[small.face];
  const auto width = static_cast<std::size_t>(data.num_components);
  const AffineMap into_host = affine_map(shape(face), small.corners);
  const List<Point>& points = data.inside(shape(face)).points;
  const std::size_t count = num_dims(face) == 0 ? 1 : points.size();

  std::vector<std::pair<Id, Terms>> sums;
  std::vector<double> values(node_of.size());
  for (std::size_t i = 0; i < count; ++i) {
    shape_values(space, num_dims(face) == 0 ? small.corners[0] : into_host(points[i]), values);
    Terms& terms = sums.emplace_back(own[own.size() - (width * (count - i))], Terms()).second;
    for (std::size_t j = 0; j < values.size(); ++j)
      if (const double weight = values[static_cast<std::size_t>(node_of[j])];
          std::abs(weight) > 1e-12)
        terms.push_back({of_host[width * j], weight});
  }
  return sums;
}

/// The sums, in free unknowns only, for the first component of each hanging unknown.
class Constraints {
public:
  explicit Constraints(const DofMap& map) {
    const DofData& data = *data_of(map);
    for (int dim = 0; dim < num_dims(data.complex) && hanging_order(data) > 0; ++dim) {
      const std::vector<HangingFace>& small = hanging_faces(data.complex).small[dim];
      if (small.empty()) continue;
      const Faces faces = each_face(data.complex, dim);
      std::vector<std::vector<std::pair<Id, Terms>>> found(small.size());
      parallel_for(
          small.size(),
          [&](std::size_t i) { found[i] = sums_inside(map, faces[small[i].face], small[i]); }, 256);
      for (auto& of_face : found)
        for (auto& [dof, terms] : of_face) sums_.try_emplace(dof, std::move(terms));
    }
    for (auto& [dof, terms] : sums_) resolve(terms, 0);
  }

  [[nodiscard]] const std::map<Id, Terms>& sums() const noexcept { return sums_; }

private:
  /// Each step of a chain leads to a larger cell, so no chain is longer than a double has
  /// exponents.
  void resolve(Terms& terms, int depth) {
    if (depth > 2100) throw MeshError("nodes of the mesh hang on each other in a circle");
    Terms all;
    for (const DofTerm& term : Terms(terms)) {
      const auto further = sums_.find(term.dof);
      if (further == sums_.end()) {
        all.push_back(term);
        continue;
      }
      resolve(further->second, depth + 1);
      for (const DofTerm& part : further->second)
        all.push_back({part.dof, term.weight * part.weight});
    }
    std::ranges::stable_sort(all, {}, &DofTerm::dof);
    terms.clear();
    for (const DofTerm& term : all) {
      if (terms.empty() || terms.back().dof != term.dof) terms.push_back({term.dof, 0});
      terms.back().weight += term.weight;
    }
  }

  std::map<Id, Terms> sums_;
};

const std::map<Id, Terms>& sums_of(const DofMap& map) {
  constexpr CacheKey<Constraints> key;
  return data_of(map)->cache.get(key, {}, [&] { return Constraints(map); }).sums();
}

Stored<DofTerm> list_dof_constraints(const DofMap& map) {
  const Id width = data_of(map)->num_components;
  ById<const Terms*> terms(num_dofs(map), nullptr);
  for (const auto& [dof, sum] : sums_of(map)) std::fill_n(&terms[dof], width, &sum);
  const Buffer<Id> offsets = offsets_of(
      terms.size(), [&](std::size_t i) { return terms[i] != nullptr ? terms[i]->size() : 1; },
      "terms of unknowns");
  const Buffer<DofTerm> values(static_cast<std::size_t>(offsets[terms.size()]));
  parallel_for(terms.size(), [&](std::size_t i) {
    DofTerm* out = &values[offsets[i]];
    const auto dof = static_cast<Id>(i);
    *out = {dof, 1};
    if (terms[i] == nullptr) return;
    for (const DofTerm& term : *terms[i]) *out++ = {term.dof + (dof % width), term.weight};
  });
  return store_jagged(values, offsets);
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
  constexpr CacheKey<JaggedArray<Id>> key;
  return data_of(map)->cache.get(key, {dim}, [&] {
    const JaggedView<const DofTerm> terms = dof_constraints(map);
    JaggedArray<Id> rows;
    std::vector<Id> row;
    for (const auto dofs : own) {
      row.assign(dofs.begin(), dofs.end());
      for (const Id dof : dofs)
        for (const DofTerm& term : terms[dof])
          if (term.dof != dof) row.push_back(term.dof);
      if (row.size() > dofs.size()) sort_unique(row);
      rows.push_back(row);
    }
    return rows;
  });
}

} // namespace faceplex::detail

namespace faceplex {

Row<const Id> hanging_dofs(const DofMap& map) {
  constexpr detail::CacheKey<std::vector<Id>> key;
  return data_of(map)->cache.get(key, {}, [&] {
    std::vector<Id> dofs;
    for (const auto& sum : detail::sums_of(map))
      for (int k = 0; k < data_of(map)->num_components; ++k) dofs.push_back(sum.first + k);
    return dofs;
  });
}

JaggedView<const DofTerm> dof_constraints(const DofMap& map) {
  constexpr detail::CacheKey<detail::Stored<DofTerm>> key;
  return data_of(map)->cache.get(key, {}, [&] { return detail::list_dof_constraints(map); }).rows;
}

} // namespace faceplex
