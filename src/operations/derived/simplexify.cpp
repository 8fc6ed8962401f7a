/// Cutting into simplices: first each 2-face into triangles, then each solid into cones over those.
///
/// A quadrilateral is cut from its lowest corner. The faces at a solid's lowest corner are then all
/// cut from it, so that corner can be the tip of the cones and no node is added.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.operations.cell_windings;
import faceplex.operations.subdivision;

namespace faceplex::detail {
namespace {

/// Three vertex numbers of a face. Ascending ones are wound like a 2-face that they belong to.
using Triangle = std::array<Id, 3>;

/// Below this fraction of the whole, a part counts as flat.
constexpr double flat = 1e-9;

[[noreturn]] void throw_uncuttable(const Face& face, const char* reason) {
  const Names names(*set_of(face).mesh);
  throw MeshError(message(names.file(), "simplexify cannot cut ",
                          names.face(num_dims(face), static_cast<std::size_t>(id(face))), ", the ",
                          name(reference_space(face)), " with the corners ",
                          names.nodes(corner_nodes(face)), ": ", reason));
}

bool is_straight(const Face& face) {
  return num_nodes(face) == num_vertices(reference_space(face));
}

/// A face of higher order is cut in its reference cell, as its corners do not tell its form.
void corners_to_cut(const Face& face, ById<Point>& x) {
  x.clear();
  for (int i = 0; i < num_vertices(reference_space(face)); ++i)
    x.push_back(is_straight(face) ? node_coordinates(face)[i]
                                  : node_coordinates(reference_space(face))[i]);
}

/// Cuts 2-faces by clipping one corner after another.
class EarClipper {
public:
  /// The triangles of `face`; a quadrilateral's meet in its vertex `start` if they can.
  const std::vector<Triangle>& cut(const Face& face, Id start) {
    corners_to_cut(face, x_);
    normal_ = loop_normal(Row<const Point>(x_));
    loop_.clear();
    for (Id i = 1; i <= x_.count(); ++i) loop_.push_back((start + i) % x_.count());
    triangles_.clear();
    while (loop_.count() >= 3) {
      const Id ear = best_ear();
      if (ear < 0) throw_uncuttable(face, "it has no area, or its edges cross");
      triangles_.push_back(ear_at(ear));
      loop_.erase(loop_.begin() + ear);
    }
    assert(triangles_.size() + 2 == x_.size());
    return triangles_;
  }

private:
  [[nodiscard]] Triangle ear_at(Id i) const {
    const Id size = loop_.count();
    return {loop_[(i + size - 1) % size], loop_[i], loop_[(i + 1) % size]};
  }

  [[nodiscard]] double area(Id a, Id b, Id c) const {
    return dot(cross(x_[b] - x_[a], x_[c] - x_[a]), normal_);
  }

  [[nodiscard]] bool holds_another_corner(const Triangle& ear) const {
    const auto [a, b, c] = ear;
    const double margin = -1e-6 * area(a, b, c);
    return std::ranges::any_of(loop_, [&](Id p) {
      return p != a && p != b && p != c &&
             std::min({area(a, b, p), area(b, c, p), area(c, a, p)}) >= margin;
    });
  }

  /// The best-shaped corner that can be clipped; of a quadrilateral, the first.
  [[nodiscard]] Id best_ear() const {
    std::pair best(0.0, Id{-1});
    for (Id i = 0; i < loop_.count(); ++i) {
      const auto [a, b, c] = ear_at(i);
      const double reach = norm(x_[a] - x_[b]) + norm(x_[c] - x_[b]);
      const double quality = area(a, b, c) / (reach * reach);
      if (!(area(a, b, c) > flat * dot(normal_, normal_)) || quality <= best.first ||
          holds_another_corner({a, b, c}))
        continue;
      best = {quality, i};
      if (x_.count() == 4) break;
    }
    return best.second;
  }

  ById<Point> x_;
  Point normal_{};
  ById<Id> loop_;
  std::vector<Triangle> triangles_;
};

Triangle permuted(Triangle triangle, Row<const Id> permutation) {
  for (Id& vertex : triangle) vertex = permutation[vertex];
  std::ranges::sort(triangle);
  return triangle;
}

/// Each 2-face's triangles. A periodic copy takes those of its owner.
JaggedArray<Triangle> cut_faces(const Topology& T) {
  const Faces faces = each_face(T, 2);
  const Table vertices = face_incidence(T, 2, 0);
  const Row<const Id> vertex_owners = periodic_faces(T, 0);
  const Row<const Id> owners = periodic_faces(T, 2);
  const Row<const LocalId> permutations = periodic_faces_permutation_id(T, 2);
  const auto rank = [&](Id vertex) { return std::pair(vertex_owners[vertex], vertex); };

  JaggedArray<Triangle> result;
  EarClipper clipper;
  std::vector<Triangle> row;
  for (const Face face : faces) {
    const Face owner = faces[owners[id(face)]];
    const Row<const Id> corners = vertices[id(owner)];
    const auto lowest = std::ranges::min_element(corners, {}, rank) - corners.begin();
    row.assign(1, {0, 1, 2});
    if (corners.size() > 3) row = clipper.cut(owner, static_cast<Id>(lowest));
    for (Triangle& triangle : row)
      triangle =
          permuted(triangle, vertex_permutations(reference_space(face))[permutations[id(face)]]);
    result.push_back(row);
  }
  return result;
}

/// Cuts solids into cones over the triangles of their faces.
class ConeCutter {
public:
  explicit ConeCutter(JaggedArray<Triangle>& triangles) : triangles_(&triangles) {}

  /// If the solid has no tip, cuts one of its quadrilaterals along the other diagonal, provided
  /// that this gives it one and leaves one to the solid beyond.
  void make_cuttable(const Face& solid) {
    if (find_tip(solid)) return;
    for (const Face face : each_face_around(solid, 2)) {
      const Row<Triangle> halves = (*triangles_)[id(face)];
      const FacesAround solids = each_face_around(face, 3);
      if (halves.size() != 2 || each_periodic_face_around(face, 3).size() != solids.size())
        continue;
      const std::array before{halves[0], halves[1]};
      const Id off_diagonal = holds(halves[0], 0) && holds(halves[1], 0) ? 1 : 0;
      std::ranges::copy(EarClipper().cut(face, off_diagonal), halves.begin());
      for (Triangle& half : halves) std::ranges::sort(half);
      if (std::ranges::all_of(solids, [&](const Face& s) { return find_tip(s).has_value(); }))
        return;
      std::ranges::copy(before, halves.begin());
    }
  }

  void cut(const Face& solid, Subdivision& result, Pattern& pieces) {
    const std::optional<Tip> tip = find_tip(solid);
    if (!tip) throw_uncuttable(solid, "no point sees all its faces from inside");
    if (tip->vertex < 0) result.place_centre(solid, tip->position);
    const Site site = tip->vertex < 0 ? Site{3, 0} : Site{0, tip->vertex};
    for (const Triangle& base : surface_)
      if (!holds(base, tip->vertex))
        pieces.push_back({Shape::tetrahedron, {{0, base[0]}, {0, base[2]}, {0, base[1]}, site}});
  }

private:
  /// A vertex of the solid or, if that is -1, a new node.
  struct Tip {
    Id vertex = -1;
    Point position{};
  };

  static bool holds(const Triangle& triangle, Id vertex) {
    return std::ranges::find(triangle, vertex) != triangle.end();
  }

  void gather_surface(const Face& solid) {
    surface_.clear();
    volume_ = 0;
    missed_.assign(x_.size(), 0);
    const FacesAround faces = each_face_around(solid, 2);
    for (const LocalFace local : each_local_face(solid, 2)) {
      const Row<const Triangle> triangles = (*triangles_)[id(faces[id(local)])];
      for (std::size_t i = 0; i < triangles.size() + 2; ++i)
        missed_[nodes(local)[i]] += static_cast<Id>(triangles.size());
      for (const Triangle& triangle : triangles) {
        Triangle outward = permuted(triangle, node_permutation(solid, local));
        for (Id& vertex : outward) --missed_[vertex = nodes(local)[vertex]];
        surface_.push_back(outward);
        volume_ += cone(outward, x_[0]);
      }
    }
  }

  [[nodiscard]] double cone(const Triangle& base, const Point& tip) const {
    return triple_product(x_[base[0]], x_[base[2]], x_[base[1]], tip);
  }

  /// The triangle with the smallest cone to `tip`, and that cone's share of the volume.
  [[nodiscard]] std::pair<double, Triangle> thinnest_cone(const Point& tip, Id vertex = -1) const {
    std::pair<double, Triangle> thinnest(1, surface_[0]);
    for (const Triangle& base : surface_)
      if (!holds(base, vertex)) thinnest = std::min(thinnest, {cone(base, tip) / volume_, base});
    return thinnest;
  }

  /// The tip whose thinnest cone is thickest: a linear programme, solved by the ellipsoid method.
  [[nodiscard]] Point best_tip(Point tip) const {
    std::array<Point, 3> ellipsoid{};
    for (const Point& x : x_)
      for (std::size_t k = 0; k < 3; ++k) ellipsoid[k] += (x - tip)[k] * (x - tip);
    std::pair best(-1.0, tip);
    for (int step = 0; step < 200; ++step) {
      const auto [share, base] = thinnest_cone(tip);
      if (share > best.first) best = {share, tip};
      const Point up = cross(x_[base[2]] - x_[base[0]], x_[base[1]] - x_[base[0]]) / volume_;
      const Point image{dot(ellipsoid[0], up), dot(ellipsoid[1], up), dot(ellipsoid[2], up)};
      if (!(dot(image, up) > 0)) break;
      const Point move = image / std::sqrt(dot(image, up));
      tip += move / 4;
      for (std::size_t k = 0; k < 3; ++k)
        ellipsoid[k] = (9.0 / 8) * (ellipsoid[k] - (0.5 * move[k] * move));
    }
    return best.second;
  }

  std::optional<Tip> find_tip(const Face& solid) {
    corners_to_cut(solid, x_);
    gather_surface(solid);
    if (volume_ == 0) return {};
    for (Id vertex = 0; vertex < x_.count(); ++vertex)
      if (missed_[vertex] == 0 && thinnest_cone(x_[vertex], vertex).first > flat)
        return Tip{vertex};
    Point tip = straight_centre(solid);
    // The centre of a reference cell sees all its faces.
    if (!is_straight(solid)) return Tip{-1, tip};
    if (!(thinnest_cone(tip).first > 0.1 / double(surface_.size()))) tip = best_tip(tip);
    if (!(thinnest_cone(tip).first > flat)) return {};
    return Tip{-1, tip};
  }

  JaggedArray<Triangle>* triangles_;
  ById<Point> x_;
  /// Outward, in the solid's vertex numbers.
  std::vector<Triangle> surface_;
  /// For each vertex, how many triangles of the faces around it do not touch it.
  ById<Id> missed_;
  /// Six times the signed volume inside `surface_`.
  double volume_ = 0;
};

Piece whole(const Face& simplex) {
  Piece piece{shape(simplex), {}};
  for (int i = 0; i <= num_dims(simplex); ++i) piece.corners.push_back({0, i});
  return piece;
}

/// Collects the faces' patterns, and keeps each different one once.
class CutList {
public:
  explicit CutList(std::size_t size) : cuts{{}, Buffer<Id>(size)} {}

  void set(Id face, const Pattern& pattern) {
    key_.clear();
    for (const Piece& piece : pattern)
      for (const Site site : piece.corners) key_.push_back((4 * site.local) + site.dim);
    const auto [entry, is_new] = known_.try_emplace(key_, static_cast<Id>(cuts.patterns.size()));
    if (is_new) cuts.patterns.push_back(pattern);
    cuts.of_face[face] = entry->second;
  }

  Cuts cuts;

private:
  std::map<std::vector<int>, Id> known_;
  std::vector<int> key_;
};

} // namespace
} // namespace faceplex::detail

namespace faceplex {

DerivedMesh simplexify(const Mesh& mesh) {
  using namespace detail;
  check_none_hang(*data_of(mesh), "simplexify",
                  "call simplexify first and adapt afterwards, which keeps simplices conforming");
  Subdivision result(mesh);
  JaggedArray<Triangle> triangles =
      num_dims(mesh) < 2 ? JaggedArray<Triangle>() : cut_faces(result.parent());
  ConeCutter cutter(triangles);
  const auto needs_cones = [](const Face& face) {
    return num_dims(face) == 3 && shape(face) != Shape::tetrahedron;
  };
  for (const Face cell : each_face(result.parent(), num_dims(mesh)))
    if (needs_cones(cell)) cutter.make_cuttable(cell);
  ByDim<Cuts> cuts;
  Pattern pieces;
  for (int dim = 0; dim <= num_dims(mesh); ++dim) {
    CutList list(face_nodes(result.parent(), dim).size());
    for (const Face face : each_face(result.parent(), dim)) {
      pieces.clear();
      if (dim == 2) {
        for (const auto& [a, b, c] : triangles[id(face)])
          pieces.push_back({Shape::triangle, {{0, a}, {0, b}, {0, c}}});
      } else if (needs_cones(face)) {
        cutter.cut(face, result, pieces);
      } else {
        pieces.push_back(whole(face));
      }
      list.set(id(face), pieces);
    }
    cuts[dim] = std::move(list.cuts);
  }

  const Mesh simplices = result.assemble(cuts);
  ByDim<ById<Id>> mirrored;
  mirrored[num_dims(mesh)] = mirrored_cells(simplices);
  return result.finish(with_mirrored_faces(simplices, mirrored));
}

} // namespace faceplex
