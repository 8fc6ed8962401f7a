#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.lattice;

namespace faceplex::io {
namespace {

Point step(const Sites& sites, Id from, Id to, int order) {
  return (sites[static_cast<std::size_t>(to)] - sites[static_cast<std::size_t>(from)]) / order;
}

} // namespace

Point site_of(Shape shape, const Point& reference, int order) {
  Point site{};
  for (std::size_t k = 0; k < static_cast<std::size_t>(num_dims(shape)); ++k) {
    const bool from_zero = shape == Shape::triangle || shape == Shape::tetrahedron ||
                           (shape == Shape::wedge && k < 2) || (shape == Shape::pyramid && k == 2);
    const double half_width = shape == Shape::pyramid ? 1 - reference[2] : 1;
    site[k] = std::round(order * (from_zero ? reference[k] : (reference[k] + half_width) / 2));
  }
  return site;
}

void to_space_order(const ElementType& type, Row<const Id> listed, std::vector<Id>& nodes) {
  assert(listed.size() >= type.to_space.size());
  nodes.resize(type.to_space.size());
  for (std::size_t i = 0; i < nodes.size(); ++i)
    nodes[static_cast<std::size_t>(type.to_space[i])] = listed[i];
}

ElementType in_own_order(const ReferenceSpace& space) {
  ElementType type{space, std::vector<Id>(static_cast<std::size_t>(num_nodes(space)))};
  std::iota(type.to_space.begin(), type.to_space.end(), 0);
  return type;
}

ElementType match(const ReferenceSpace& space, const Sites& sites) {
  std::map<std::array<double, 3>, Id> nodes;
  for (const Point& reference : node_coordinates(space))
    nodes.emplace(site_of(shape(space), reference, order(space)), static_cast<Id>(nodes.size()));
  assert(std::cmp_equal(nodes.size(), num_nodes(space)) && "no two nodes have one site");
  ElementType type{space, {}};
  for (const Point& site : sites) type.to_space.push_back(nodes.at(site));
  assert(std::ranges::is_permutation(type.to_space, in_own_order(space).to_space));
  return type;
}

Sites corner_sites(Shape shape, int order) {
  if (order == 0) return {Point{}};
  Sites sites;
  for (const Point& reference : node_coordinates(lagrange_space(shape, 1)))
    sites.push_back(site_of(shape, reference, order));
  return sites;
}

void append_edge_sites(Sites& sites, const JaggedArray<Id>& edges, int order) {
  for (const auto edge : edges)
    for (int i = 1; i < order; ++i)
      sites.push_back(sites[static_cast<std::size_t>(edge[0])] +
                      (i * step(sites, edge[0], edge[1], order)));
}

void append_face_sites(Sites& sites, Row<const Id> face, const Sites& inner, int order) {
  for (const Point& site : inner)
    sites.push_back(sites[static_cast<std::size_t>(face[0])] +
                    (site[0] * step(sites, face[0], face[1], order)) +
                    (site[1] * step(sites, face[0], face.back(), order)));
}

Sites inset(Sites sites, int dim) {
  for (Point& site : sites) site += Point{1, dim > 1 ? 1.0 : 0, dim > 2 ? 1.0 : 0};
  return sites;
}

} // namespace faceplex::io
