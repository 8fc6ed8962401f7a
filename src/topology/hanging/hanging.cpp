import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.hanging;

namespace faceplex::detail {
namespace {

class HostFinder {
public:
  explicit HostFinder(const Topology& T) : complex_(T), roles_(num_nodes(T), 0) {
    for (const auto& [node, ends] : hanging_nodes(T)) {
      middles_.add(ends, node);
      roles_[node] |= middle;
      for (const Id node_at_end : ends) roles_[node_at_end] |= end;
    }
    for (int dim = 0; dim <= num_dims(T); ++dim)
      result_.is_host[dim] = result_.is_small[dim] = Marks(num_faces(T, dim), 0);
  }

  HangingFaces find() {
    for (int dim = 1; dim < num_dims(complex_); ++dim) {
      const Faces faces = each_face(complex_, dim);
      const auto count = [&](std::size_t face, std::uint8_t role) {
        return std::ranges::count_if(corner_nodes(faces[face]),
                                     [&](Id node) { return (roles_[node] & role) != 0; });
      };
      for (const Id face : ids_where(faces.size(), [&](auto f) { return count(f, middle) > 0; }))
        enter_piece(faces[face]);
      for (const Id face : ids_where(faces.size(), [&](auto f) { return count(f, end) > dim; }))
        try_host(faces[face]);
    }
    for (int dim = 0; dim < num_dims(complex_); ++dim) {
      std::ranges::sort(result_.small[dim], {}, &HangingFace::face);
      for (const HangingFace& small : result_.small[dim])
        if (result_.is_host[dim][small.face] != 0) refuse(each_face(complex_, dim)[small.face]);
    }
    return std::move(result_);
  }

private:
  static constexpr std::uint8_t middle = 1;
  static constexpr std::uint8_t end = 2;

  [[noreturn]] void refuse(const Face& face) const {
    const Names names(*data_of(complex_));
    throw MeshError(message(names.file(), "the face ", names.nodes(corner_nodes(face)),
                            " hangs, and others hang on it: cells may be one level apart only"));
  }

  /// The centre of a quadrilateral has no entry of its own, so its pieces go by any three corners.
  void enter_piece(const Face& face) {
    const Row<const Id> c = corner_nodes(face);
    if (c.size() < 4) pieces_[num_dims(face)].add(c, id(face));
    for (std::size_t i = 0; i < 4 && c.size() == 4; ++i) {
      const std::array three{c[i], c[(i + 1) % 4], c[(i + 2) % 4]};
      quarters_.add(three, id(face));
    }
  }

  /// The pieces of a face whose edges have these middle nodes; -1 for one that the mesh lacks.
  [[nodiscard]] std::vector<Id> pieces_of(Row<const Id> corners,
                                          const std::vector<Id>& mids) const {
    std::vector<Id> pieces;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const std::array near{corners[i], mids[i % mids.size()],
                            mids[(i + mids.size() - 1) % mids.size()]};
      pieces.push_back(corners.size() == 2   ? pieces_[1].find({near.data(), 2})
                       : corners.size() == 3 ? pieces_[2].find(near)
                                             : quarters_.find(near));
    }
    if (corners.size() == 3) pieces.push_back(pieces_[2].find(mids));
    return pieces;
  }

  void try_host(const Face& host) {
    if (shape(host) >= Shape::polygon) return;
    const Row<const Id> corners = corner_nodes(host);
    const Row<const Point> xi = node_coordinates(reference_space(host));
    std::vector<Id> mids;
    places_.clear();
    for (std::size_t i = 0; i < corners.size(); ++i) places_.emplace_back(corners[i], xi[i]);
    for (const LocalFace edge : each_local_face(host, 1)) {
      const std::array ends{corners[nodes(edge)[0]], corners[nodes(edge)[1]]};
      if (mids.emplace_back(middles_.find(ends)) < 0) return;
      places_.emplace_back(mids.back(), (xi[nodes(edge)[0]] + xi[nodes(edge)[1]]) / 2);
    }
    const std::vector<Id> pieces = pieces_of(corners, mids);
    if (std::ranges::count(pieces, -1) > 0) return;
    result_.is_host[num_dims(host)][id(host)] = 1;
    for (const Id piece : pieces)
      for (int dim = 0; dim <= num_dims(host); ++dim)
        for (const Face part : each_face_around(each_face(complex_, num_dims(host))[piece], dim))
          add_small(part, host);
  }

  /// Passes over the host's own corners, and what hangs on its edges, which came before it.
  void add_small(const Face& face, const Face& host) {
    const int dim = num_dims(face);
    if (dim == 0 && std::ranges::count(corner_nodes(host), nodes(face)[0]) > 0) return;
    if (std::exchange(result_.is_small[dim][id(face)], 1) != 0) return;
    HangingFace& small = result_.small[dim].emplace_back(id(face), num_dims(host), id(host));
    std::ranges::transform(corner_nodes(face), small.corners.begin(), [&](Id node) {
      const auto known = std::ranges::find(places_, node, &std::pair<Id, Point>::first);
      return known != places_.end() ? known->second : Point{};
    });
  }

  const Topology& complex_;
  Marks roles_;
  CornerMap middles_;
  ByDim<CornerMap> pieces_;
  CornerMap quarters_;
  /// The corners and middle nodes of the host at hand. Its centre is at 0, and is not listed.
  std::vector<std::pair<Id, Point>> places_;
  HangingFaces result_;
};

JaggedArray<Id> list_faces_of_cells(const Topology& T, int dim) {
  const int top = num_dims(T);
  const HangingFaces& hanging = hanging_faces(T);
  std::vector<std::pair<Id, Id>> added;
  for (const HangingFace& small : hanging.small[dim])
    for (const Id cell : face_incidence(T, small.host_dim, top)[small.host])
      added.emplace_back(cell, small.face);
  std::ranges::sort(added);

  JaggedArray<Id> rows;
  std::vector<Id> row;
  auto next = added.begin();
  for (const auto own : face_incidence(T, top, dim)) {
    row.clear();
    for (const Id face : own)
      if (hanging.is_host[dim][face] == 0) row.push_back(face);
    for (; next != added.end() && std::cmp_equal(next->first, rows.size()); ++next)
      row.push_back(next->second);
    rows.push_back(row);
  }
  return rows;
}

} // namespace

const HangingFaces& hanging_faces(const Topology& T) {
  constexpr CacheKey<HangingFaces> key;
  return data_of(T)->cache.get(
      key, {}, [&] { return hanging_nodes(T).empty() ? HangingFaces() : HostFinder(T).find(); });
}

Point to_piece(const SpaceData& space, int piece, const Point& u) {
  return piece < space.num_vertices ? (space.coordinates[piece] + u) / 2 : (Point{1, 1} - u) / 2;
}

LocalId piece_permutation_id(const SpaceData& space, const HangingFace& facet, LocalId to_host) {
  const Table symmetries = space.vertex_permutations;
  const auto size = static_cast<std::size_t>(space.num_vertices);
  const auto is_glued_by = [&](int piece, Row<const Id> row) {
    // The host's vertex i is the local face's vertex P[i], so go back from the local face.
    std::array<Point, 4> in_host{};
    for (std::size_t i = 0; i < size; ++i)
      in_host[static_cast<std::size_t>(symmetries[to_host][i])] = space.coordinates[i];
    for (std::size_t i = 0; i < size; ++i) {
      const Point& vertex = in_host[static_cast<std::size_t>(row[i])];
      const Point corner = piece < space.num_vertices
                               ? (in_host[static_cast<std::size_t>(piece)] + vertex) / 2
                               : (Point{1, 1} - vertex) / 2;
      if (corner != facet.corners[i]) return false;
    }
    return true;
  };
  for (int piece = 0; piece < (size == 2 ? 2 : 4); ++piece)
    for (int row = 0; std::cmp_less(row, symmetries.size()); ++row)
      if (is_glued_by(piece, symmetries[row]))
        return static_cast<LocalId>((piece_step * (piece + 1)) + row);
  throw MeshError(message("hanging facet ", facet.face, " is no quarter of the one it hangs on"));
}

Table faces_of_cells(const Topology& T, int dim) {
  if (hanging_nodes(T).empty()) return face_incidence(T, num_dims(T), dim);
  constexpr CacheKey<JaggedArray<Id>> key;
  return data_of(T)->cache.get(key, {dim}, [&] { return list_faces_of_cells(T, dim); });
}

Table cells_of_faces(const Topology& T, int dim) {
  if (hanging_nodes(T).empty()) return face_incidence(T, dim, num_dims(T));
  constexpr CacheKey<JaggedArray<Id>> key;
  return data_of(T)->cache.get(
      key, {dim}, [&] { return transpose(faces_of_cells(T, dim), num_faces(T, dim)); });
}

FacesAround cells_against(const HangingFaces& hanging, const Face& facet) {
  if (hanging.hosts(facet)) return {};
  return (hanging.hangs(facet) ? each_periodic_face_around : each_face_around)(facet,
                                                                               num_dims(facet) + 1);
}

} // namespace faceplex::detail
