#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.reference.shapes;
import faceplex.topology.pieces;

namespace faceplex::detail {
namespace {

/// Each piece lists its corners so that it is wound as its host is.
constexpr std::array<Places, 2> pieces_of_segment{{{0, 4}, {4, 1}}};
constexpr std::array<Places, most_pieces> pieces_of_triangle{{{0, 4, 6},
                                                              {4, 1, 5},
                                                              {6, 5, 2},
                                                              {5, 6, 4}, // the quarters of `refine`
                                                              {0, 4, 2},
                                                              {4, 1, 2},
                                                              {0, 1, 5},
                                                              {0, 5, 2},
                                                              {0, 1, 6},
                                                              {6, 1, 2}, // the halves
                                                              {0, 4, 5},
                                                              {0, 5, 6},
                                                              {4, 1, 6},
                                                              {6, 1, 5},
                                                              {4, 5, 2},
                                                              {4, 2, 6}}};
constexpr std::array<Places, 8> pieces_of_quadrilateral{{{0, 4, 8, 7},
                                                         {4, 1, 5, 8},
                                                         {8, 5, 2, 6},
                                                         {7, 8, 6, 3}, // the quarters
                                                         {0, 4, 6, 3},
                                                         {4, 1, 2, 6},
                                                         {0, 1, 5, 7},
                                                         {7, 5, 2, 3}}};

Row<const Places> pieces_of(const SpaceData& host) noexcept {
  assert(Shape::segment <= host.shape && host.shape <= Shape::quadrilateral);
  if (host.shape == Shape::segment) return pieces_of_segment;
  if (host.shape == Shape::triangle) return pieces_of_triangle;
  return pieces_of_quadrilateral;
}

unsigned as_bits(const Places& places, int size) noexcept {
  unsigned bits = 0;
  for (const Place place : Row(places.data(), static_cast<std::size_t>(size))) bits |= 1U << place;
  return bits;
}

/// Where a symmetry, which takes corner `i` to corner `row[i]`, takes a place.
Place turned(Place place, Row<const Id> row) noexcept {
  if (place < first_middle) return static_cast<Place>(row[place]);
  if (place == centre_place || row.size() == 2) return place;
  const auto size = static_cast<Id>(row.size());
  const Id from = row[place - first_middle];
  const Id to = row[(place - first_middle + 1) % size];
  return static_cast<Place>(first_middle + ((from + 1) % size == to ? from : to));
}

const AffineMap& map_to_piece(const SpaceData& host, int piece) {
  static const auto maps = [] {
    std::array<std::vector<AffineMap>, 4> by_shape;
    for (const Shape shape : {Shape::segment, Shape::triangle, Shape::quadrilateral}) {
      const ReferenceSpace space = lagrange_space(shape, 1);
      for (const Places& places : pieces_of(data_of(space))) {
        const std::array<Point, 4> corners = positions_of(data_of(space), places);
        by_shape[static_cast<std::size_t>(shape)].push_back(affine_map(shape, corners));
      }
    }
    return by_shape;
  }();
  return maps[static_cast<std::size_t>(host.shape)][static_cast<std::size_t>(piece)];
}

} // namespace

std::array<Point, 4> positions_of(const SpaceData& host, const Places& places) {
  const Row<const Point> x = host.coordinates;
  std::array<Point, 4> positions{};
  std::ranges::transform(places, positions.begin(), [&](Place place) {
    if (place < first_middle) return x[place];
    const int edge = place - first_middle;
    return place == centre_place ? Point{} : (x[edge] + x[(edge + 1) % host.num_vertices]) / 2;
  });
  return positions;
}

LocalId piece_permutation_id(const SpaceData& host, const Places& places, LocalId to_host) {
  const Table rows = host.vertex_permutations;
  const auto size = static_cast<std::size_t>(host.num_vertices);
  Places local{};
  for (std::size_t i = 0; i < size; ++i) local[i] = turned(places[i], rows[to_host]);
  const unsigned bits = as_bits(local, host.num_vertices);
  for (int piece = 0; const Places& corners : pieces_of(host)) {
    ++piece;
    if (as_bits(corners, host.num_vertices) != bits) continue;
    for (int row = 0; std::cmp_less(row, rows.size()); ++row)
      if (std::ranges::equal(rows[row], Row(local.data(), size), {},
                             [&](Id i) { return Row<const Place>(corners)[i]; }))
        return static_cast<LocalId>((piece_step * piece) + row);
  }
  return -1;
}

Point to_piece(const SpaceData& host, int piece, const Point& u) {
  return map_to_piece(host, piece)(u);
}

double share_of(const SpaceData& host, int piece) {
  const bool is_half = host.shape == Shape::segment || (piece >= 4 && piece < 10);
  assert(std::abs(determinant({map_to_piece(host, piece).axes, host.dim, host.dim}) -
                  (is_half ? 0.5 : 0.25)) < 1e-14);
  return is_half ? 0.5 : 0.25;
}

} // namespace faceplex::detail
