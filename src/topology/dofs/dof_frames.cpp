/// `face_dofs` has permuted the unknowns already, so most need only their sign. Nedelec's inside a
/// triangle are pairs of components at points that a symmetry permutes, so each is a mix of one
/// local pair.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.reference.shapes;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.dof_frames;
import faceplex.topology.finite_element;
import faceplex.topology.sides;

namespace faceplex::detail {
namespace {

constexpr std::size_t triangle_symmetries = 6;

/// The only standard layout that could have these counts.
LayoutType likely_type(const DofNumbering& map) {
  const InnerDofs& edge = map.inside(Shape::segment);
  int p = 0;
  if (const int count = map.inside(Shape::polyhedron).count; count > 0) {
    while (p <= max_order && (p + 1) * (p + 2) * (p + 3) / 6 != count) ++p;
    return {LayoutKind::discontinuous, p};
  }
  if (edge.shape == Shape::segment && edge.mesh_dimension == -1)
    return map.inside(Shape::vertex).count > 0 ? LayoutType{LayoutKind::lagrange, edge.count + 1}
                                               : LayoutType{LayoutKind::nedelec, edge.count};
  for (p = 1; p <= max_order && 3 * p * p * (p - 1) != map.inside(Shape::hexahedron).count;) ++p;
  return {LayoutKind::raviart_thomas, p};
}

DofLayout layout_of(LayoutType type) {
  switch (type.kind) {
  case LayoutKind::lagrange: return lagrange_layout(type.order);
  case LayoutKind::discontinuous: return discontinuous_layout(type.order);
  case LayoutKind::nedelec: return nedelec_layout(type.order);
  default: return raviart_thomas_layout(type.order);
  }
}

std::vector<DofMix> triangle_turns(LayoutType type) {
  const std::vector<DofFunctional> inner = inner_functionals(type, Shape::triangle, 3);
  const ReferenceSpace space = lagrange_space(Shape::triangle, 1);
  std::vector<DofMix> turns(3 * triangle_symmetries * inner.size());
  for (std::size_t row = 0; row < triangle_symmetries; ++row) {
    const AffineMap to_local =
        affine_map(Shape::triangle, node_coordinates(space), vertex_permutations(space)[row]);
    const Matrix forth{to_local.axes, 2, 2};
    const Matrix back = inverse(forth);
    const auto at = [&](Mixing mixing, std::size_t i) -> DofMix& {
      return turns[((triangle_symmetries * static_cast<std::size_t>(mixing) + row) * inner.size()) +
                   i];
    };
    for (std::size_t own = 0; own < inner.size(); own += 2) {
      std::size_t local = 0;
      while (norm(inner[local].point - to_local(inner[own].point)) > 1e-9) local += 2;
      for (const int k : {0, 1}) {
        const auto step = static_cast<std::size_t>(k);
        at(Mixing::functionals, own + step) = {static_cast<Id>(local), forth(0, k), forth(1, k)};
        at(Mixing::functions, own + step) = {static_cast<Id>(local), back(k, 0), back(k, 1)};
        at(Mixing::coefficients, local + step) = {static_cast<Id>(own), back(0, k), back(1, k)};
      }
    }
  }
  return turns;
}

/// What flows out of one side of a facet must flow into the others. That side is the large cell if
/// the facet hangs, and else the first by cell and local facet.
bool is_wound_against(const Face& cell, const LocalFace& local, Periodicity periodicity) {
  const Face facet = mesh_face(cell, local);
  const auto own = std::tuple(true, id(cell), id(local), incidence_sign(cell, local));
  auto first = own;
  for (const FaceAround side : cells_beside(facet, periodicity)) {
    const GluedFace glued = local_face(side, facet);
    first = std::min(first, std::tuple(permutation_id(side, glued) < piece_step, id(side),
                                       id(glued), incidence_sign(side, glued)));
  }
  return first != own && std::get<3>(first) == std::get<3>(own);
}

std::vector<std::uint8_t> flips_of(const Faces& cells, Periodicity periodicity) {
  std::vector<std::uint8_t> flips(cells.size());
  const auto find = [&](std::size_t i) {
    const Face cell = cells[i];
    if (shape(cell) >= Shape::polygon) return;
    for (const LocalFace local : each_local_face(cell, num_dims(cell) - 1))
      if (is_wound_against(cell, local, periodicity))
        flips[i] = static_cast<std::uint8_t>(flips[i] | (1U << static_cast<unsigned>(id(local))));
  };
  parallel_for(cells.size(), find, 2048);
  return flips;
}

} // namespace

std::optional<LayoutType> find_layout_type(const DofNumbering& map) {
  const LayoutType type = likely_type(map);
  if (type.order > max_order || (type.order < 1 && type.kind != LayoutKind::discontinuous))
    return {};
  for (const InnerDofs& wanted : layout_of(type)) {
    if (wanted.mesh_dimension != -1 && wanted.mesh_dimension != num_dims(map.complex)) continue;
    const InnerDofs& given = map.inside(wanted.shape);
    if (given.count != wanted.count || given.mesh_dimension != wanted.mesh_dimension ||
        given.points != wanted.points || given.permutations != wanted.permutations ||
        given.signs != wanted.signs)
      return {};
  }
  // Nor may it have unknowns on lower faces than the standard layout has.
  const int top = num_dims(map.complex);
  const int lowest = type.kind == LayoutKind::discontinuous    ? top
                     : type.kind == LayoutKind::raviart_thomas ? top - 1
                                                               : 0;
  for (const InnerDofs& given : map.layout)
    if (given.count != 0 && num_dims(given.shape) < lowest) return {};
  return type;
}

LayoutType layout_type(const DofMap& map) {
  constexpr CacheKey<LayoutType> key;
  return data_of(map)->cache.get(key, {}, [&] {
    const std::optional<LayoutType> type = find_layout_type(*data_of(map));
    if (!type)
      throw ArgumentError("the map has a layout of your own, whose basis faceplex does not know: "
                          "it knows those of lagrange_layout, discontinuous_layout, nedelec_layout "
                          "and raviart_thomas_layout");
    return *type;
  });
}

DofFrames::DofFrames(const DofMap& map, int dim)
    : map_(data_of(map).get()), type_(layout_type(map)), width_(map_->num_components), dim_(dim),
      faces_(each_face(map_->complex, dim)), dofs_(face_dofs(map, dim)) {
  if (!type_.is_vector()) return;
  const Topology& T = map_->complex;
  signs_ = face_dof_signs(map, dim);
  if (type_.kind == LayoutKind::nedelec && type_.order > 1 && num_dims(T) == 3 && dim >= 2) {
    turns_ = triangle_turns(type_);
    if (dim == 3) {
      sides_ = face_incidence(T, 3, 2);
      side_symmetries_ = face_permutation_ids(T, 3, 2);
    }
  }
  if (type_.kind == LayoutKind::raviart_thomas && dim > 0 && dim == num_dims(T) &&
      dim < num_ambient_dims(T))
    flips_ = flips_of(faces_, map_->periodicity);
}

DofMix DofFrames::mix(Id face, Mixing mixing, Id i) const {
  if (!type_.is_vector()) return {i, 1, 0};
  const double sign = signs_[face][i * width_];
  if (!flips_.empty()) {
    const auto facet = static_cast<unsigned>(std::min(dim_ == 1 ? i : i / type_.order, 7));
    const unsigned bits = flips_[static_cast<std::size_t>(face)];
    return {i, ((bits >> facet) & 1U) != 0 ? -sign : sign, 0};
  }
  if (turns_.empty()) return {i, sign, 0};
  const SpaceData& space = data_of(reference_space(faces_[face]));
  Id start = type_.order * static_cast<Id>(space.local_faces[1].size());
  for (std::size_t side = 0; start <= i && side < space.local_faces[2].size(); ++side) {
    const Shape kind = space.local_faces[2][side].space->shape;
    const Id count = map_->inside(kind).count;
    if (kind == Shape::triangle && i < start + count) {
      const LocalId symmetry =
          dim_ == 3 ? symmetry_to_holder(*map_, 2, sides_[face][side], side_symmetries_[face][side])
                    : symmetry_to_holder(*map_, 2, face, 0);
      const std::size_t row = (triangle_symmetries * static_cast<std::size_t>(mixing)) +
                              static_cast<std::size_t>(symmetry);
      DofMix turn =
          turns_[(row * static_cast<std::size_t>(count)) + static_cast<std::size_t>(i - start)];
      assert(sign == 1);
      turn.first += start;
      return turn;
    }
    start += count;
  }
  return {i, sign, 0};
}

const DofFrames& dof_frames(const DofMap& map, int dim) {
  constexpr CacheKey<DofFrames> key;
  return data_of(map)->cache.get(key, {dim}, [&] { return DofFrames(map, dim); });
}

} // namespace faceplex::detail
