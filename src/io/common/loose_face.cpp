#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.id_lists;
import faceplex.mesh.repeats;
import faceplex.io.loose_face;

namespace faceplex::io {
namespace {

using Nodes = std::vector<Id>;

Nodes sorted(Row<const Id> nodes) {
  Nodes result(nodes.begin(), nodes.end());
  std::ranges::sort(result);
  return result;
}

Nodes distinct(Row<const Id> nodes) {
  Nodes result(nodes.begin(), nodes.end());
  detail::sort_unique(result);
  return result;
}

/// The loop without the nodes that repeat their neighbour.
Nodes tightened(Nodes loop) {
  loop.erase(std::ranges::unique(loop).begin(), loop.end());
  if (loop.size() > 1 && loop.front() == loop.back()) loop.pop_back();
  return loop;
}

/// A solid's faces that have an area, each outward and from its lowest node, in ascending order.
std::vector<Nodes> loops_of(const ReferenceSpace& space, Row<const Id> cell) {
  assert(num_dims(space) == 3 && std::cmp_equal(cell.size(), num_nodes(space)));
  std::vector<Nodes> loops;
  for (const LocalFace face : each_local_face(space, 2)) {
    Nodes loop;
    for (const Id local : nodes(face)) loop.push_back(cell[local]);
    loop = tightened(std::move(loop));
    std::ranges::rotate(loop, std::ranges::min_element(loop));
    if (distinct(loop).size() >= 3) loops.push_back(std::move(loop));
  }
  std::ranges::sort(loops);
  return loops;
}

/// The solid that stands on `base`: its nodes, and then the nodes that edges lead up to from them.
Nodes stand_on(const Nodes& base, const std::vector<Nodes>& loops, Id first) {
  assert(std::ranges::count(base, first) > 0);
  Nodes cell(base.rbegin(), base.rend());
  std::ranges::rotate(cell, std::ranges::find(cell, first));
  for (std::size_t corner = 0; corner < base.size(); ++corner)
    for (const Nodes& loop : loops)
      for (std::size_t i = 0; i < loop.size(); ++i)
        if (const Id next = loop[(i + 1) % loop.size()];
            loop[i] == cell[corner] && std::ranges::count(cell, next) == 0)
          cell.push_back(next);
  return cell;
}

/// The tetrahedron, pyramid or wedge that has just these faces. A numbering is tried by comparing
/// its own `loops_of` with them, so one that passes has the same orientation too.
std::optional<LooseFace> standard_solid(const std::vector<Nodes>& loops, Row<const Id> listed) {
  const std::size_t size = distinct(listed).size();
  if (size < 4 || size > 6) return std::nullopt;
  const Shape shape = size == 4 ? Shape::tetrahedron : size == 5 ? Shape::pyramid : Shape::wedge;
  const ReferenceSpace space = lagrange_space(shape, 1);
  // Of the ways to number the solid, take the file's own, or else one that starts as it does.
  Nodes as_listed;
  for (const Id node : listed)
    if (std::ranges::count(as_listed, node) == 0) as_listed.push_back(node);
  if (loops_of(space, as_listed) == loops) return LooseFace{space, std::move(as_listed)};
  for (const Id first : listed)
    for (const Nodes& base : loops) {
      if (base.size() != (size == 5 ? 4 : 3) || std::ranges::count(base, first) == 0) continue;
      Nodes cell = stand_on(base, loops, first);
      if (cell.size() == size && loops_of(space, cell) == loops)
        return LooseFace{space, std::move(cell)};
    }
  return std::nullopt;
}

} // namespace

LooseFace polyhedron_from(JaggedArray<Id> loops, Row<const Id> listed) {
  const Nodes used = distinct(std::as_const(loops).values());
  const auto rank = [&](Id node) {
    assert(std::ranges::binary_search(used, node));
    return static_cast<std::size_t>(std::ranges::lower_bound(used, node) - used.begin());
  };
  Nodes nodes = sorted(listed) == used ? Nodes(listed.begin(), listed.end()) : used;
  Nodes vertex_of_rank(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    vertex_of_rank[rank(nodes[i])] = static_cast<Id>(i);
  for (Id& node : loops.values()) node = vertex_of_rank[rank(node)];
  return {polyhedron_space(loops), std::move(nodes)};
}

double signed_volume(const ReferenceSpace& space, Row<const Id> cell, Row<const Point> points) {
  const auto corner = [&](Id local) { return points[cell[local]] - points[cell[0]]; };
  double volume = 0;
  for (const LocalFace face : each_local_face(space, 2)) {
    const Row<const Id> loop = nodes(face);
    const int size = num_vertices(reference_space(face));
    Point centre{};
    Point area{};
    for (int i = 0; i < size; ++i) {
      centre += corner(loop[i]) / size;
      area += cross(corner(loop[i]), corner(loop[(i + 1) % size]));
    }
    volume += dot(centre, area);
  }
  return volume;
}

/// `polyhedron_space` winds all faces as the first, so turning that one turns the cell.
LooseFace positive_polyhedron(JaggedArray<Id> loops, Row<const Point> points,
                              Row<const Id> listed) {
  LooseFace cell = polyhedron_from(loops, listed);
  if (!(signed_volume(cell.space, cell.nodes, points) < 0)) return cell;
  std::reverse(loops[0].begin() + 1, loops[0].end());
  return polyhedron_from(std::move(loops), listed);
}

std::optional<LooseFace> collapsed(const ReferenceSpace& space, Row<const Id> nodes) {
  if (num_dims(space) < 2 || order(space) > 1 || !detail::has_repeats(nodes)) return std::nullopt;
  if (num_dims(space) == 2) {
    Nodes loop = tightened({nodes.begin(), nodes.end()});
    if (loop.size() < 3 || detail::has_repeats(loop)) return std::nullopt;
    return LooseFace{polygon_space(static_cast<int>(loop.size())), std::move(loop)};
  }
  const std::vector<Nodes> loops = loops_of(space, nodes);
  if (auto solid = standard_solid(loops, nodes)) return solid;
  if (loops.size() < 4) return std::nullopt;
  try {
    return polyhedron_from(loops);
  } catch (const ArgumentError&) {
    return std::nullopt;
  }
}

std::optional<LooseFace> side_of(Row<const Id> element, const LocalFace& local) {
  LooseFace face{reference_space(local), {}};
  for (const Id node : nodes(local)) face.nodes.push_back(element[node]);
  return detail::has_repeats(face.nodes) ? collapsed(face.space, face.nodes) : face;
}

} // namespace faceplex::io
