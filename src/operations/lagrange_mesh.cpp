/// A node belongs to the one face of the complex that it lies inside. So the new nodes are numbered
/// face by face, each in that face's own frame, and a higher face finds them through its incidence
/// tables and turns them by its permutation ids. No node is ever searched for.
#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.face_pairs;
import faceplex.geometry.element;
import faceplex.operations.derivation;
import faceplex.operations.hanging_places;
import faceplex.operations.node_origins;

namespace faceplex::detail {
namespace {

/// The new nodes inside the faces of one dimension of the complex.
struct Interiors {
  /// Whether there are any. If not, the faces of this dimension are never built.
  bool exist = false;
  Id start = 0;
  /// From `start`, where those of each face begin.
  Offsets offsets;
  Buffer<Id> storage{};

  [[nodiscard]] Id first_of(Id face) const noexcept { return start + offsets[face]; }
};

/// Where the nodes inside one local face go in its parent's row.
struct Inset {
  int dim;
  int local;
  int count;
  /// `count` places for each symmetry, which are numbered alike in all spaces of a shape.
  std::vector<Id> places;
};

/// Numbers the new nodes, and then describes the mesh by those numbers.
class Renumbering {
public:
  Renumbering(const Mesh& mesh, int order)
      : mesh_(mesh), order_(order), complex_(order == 1 ? mesh : complexify(mesh)),
        result_(mesh, num_dims(mesh)) {
    for (int dim = 0; dim <= num_dims(mesh); ++dim)
      for (const ReferenceSpace& old : reference_spaces(mesh, dim)) {
        spaces_[dim].push_back(new_space(old));
        loses_nodes_ =
            loses_nodes_ || faceplex::order(old) > order || family(old) == Family::bubble;
      }
  }

  Mesh build() {
    const MeshData& old = *data_of(mesh_);
    ByDim<JaggedView<Id>> rows;
    for (int dim = old.dim; dim >= 0; --dim) {
      const Chain& chain = chain_of(old, dim);
      const ChainBuffers buffers(chain.size(), spaces_[dim], chain.reference_ids);
      result_.faces[dim] = buffers.chain;
      rows[dim] = buffers.rows;
    }
    const Buffer<Id> kept = kept_nodes();
    std::size_t size = kept.size();
    for (int dim = 1; dim <= old.dim; ++dim) size = number_interiors(dim, size);
    const Row<Point> points = result_.take_nodes(kept, size - kept.size());
    for (int dim = 0; dim <= old.dim; ++dim) {
      if (interiors_[dim].exist) place_interiors(dim, points);
      list_nodes(dim, rows[dim]);
    }

    result_.content.groups = old.groups;
    result_.content.periodic_links = make_shared<const std::vector<PeriodicLink>>(links());
    result_.content.file_numbers =
        kept.size() == old.points.size() ? old.file_numbers : file_numbers();
    result_.origins = make_shared<const NodeOrigins>(
        NodeOrigins{size - kept.size(),
                    [this, first = kept.size()](std::size_t i, std::vector<NodeTerm>& terms) {
                      set_terms_of(static_cast<Id>(first + i), terms);
                    }});
    // A large face that loses nodes moves, and the small ones on it must follow.
    return loses_nodes_ ? with_hanging_nodes_placed(result_.assemble()) : result_.assemble();
  }

  /// The mesh that `renumbering` has built, with its maps, which keep that alive.
  static DerivedMesh derived(const std::shared_ptr<const Renumbering>& renumbering,
                             const Mesh& mesh) {
    Ancestry ancestry = renumbering->result_.ancestry(mesh);
    for (int dim = 0; dim <= num_dims(mesh); ++dim)
      ancestry.parent_faces[static_cast<std::size_t>(dim)] =
          owning_row(list_of<Id>(static_cast<std::size_t>(num_faces(mesh, dim)),
                                 [](std::size_t face) { return static_cast<Id>(face); }));
    ancestry.origins =
        std::shared_ptr<const NodeOrigins>(renumbering, renumbering->result_.origins.get());
    return {mesh, std::move(ancestry)};
  }

private:
  [[nodiscard]] ReferenceSpace new_space(const ReferenceSpace& old) const {
    if (shape(old) < Shape::polygon) return lagrange_space(shape(old), order_);
    if (order_ == 1) return old;
    throw ArgumentError(message("a ", name(old), " has no Lagrange space of order ", order_));
  }

  /// The corners, and the nodes that no face uses.
  [[nodiscard]] Buffer<Id> kept_nodes() const {
    const std::size_t size = node_coordinates(mesh_).size();
    const FaceSource& given = data_of(mesh_)->faces->given();
    const auto is_inside = filled_with<std::uint8_t>(size, 0);
    const auto is_corner = filled_with<std::uint8_t>(size, 0);
    const auto is_straight = [](const ReferenceSpace& space) {
      return num_nodes(space) == num_vertices(space);
    };
    bool all_straight = true;
    for (int dim = 0; dim <= num_dims(mesh_); ++dim)
      all_straight = all_straight && std::ranges::all_of(given.chain(dim).spaces, is_straight);
    for (int dim = 0; dim <= num_dims(mesh_) && !all_straight; ++dim) {
      const Chain& chain = given.chain(dim);
      parallel_for(chain.size(), [&](std::size_t face) {
        for (int i = 0; const Id node : chain.nodes.rows[face])
          raise_flag((i++ < chain.space_of(face).num_vertices ? is_corner : is_inside)[node]);
      });
    }
    return ids_where(size, [&](std::size_t node) { return is_corner[node] >= is_inside[node]; });
  }

  /// Numbers them from `next` on, and returns where they end.
  std::size_t number_interiors(int dim, std::size_t next) {
    Interiors& inside = interiors_[dim];
    for (int high = dim; high <= num_dims(mesh_); ++high)
      for (const ReferenceSpace& space : spaces_[high])
        for (const LocalFace local : each_local_face(space, dim))
          inside.exist |= !data_of(local).space->interior_nodes.empty();
    if (!inside.exist) return next;

    ById<std::size_t> counts;
    for (const ReferenceSpace& old : reference_spaces(complex_, dim))
      counts.push_back(interior_nodes(new_space(old)).size());
    const ReferenceIds references = face_reference_id(complex_, dim);
    if (counts.size() > 1) {
      inside.storage = offsets_of(
          references.size(), [&](std::size_t f) { return counts[references[f]]; }, "nodes");
    } else {
      checked_count(references.size() * counts[0], "nodes");
    }
    inside.start = static_cast<Id>(next);
    inside.offsets = {{inside.storage.data(), static_cast<Id>(counts[0])}, references.size() + 1};
    return static_cast<std::size_t>(
        checked_count(next + static_cast<std::size_t>(inside.offsets.back()), "nodes"));
  }

  void place_interiors(int dim, Row<Point> points) const {
    ById<Samples> by_space;
    for (const ReferenceSpace& old : reference_spaces(complex_, dim)) {
      const ReferenceSpace space = new_space(old);
      std::vector<Point> inside;
      for (const Id node : interior_nodes(space)) inside.push_back(node_coordinates(space)[node]);
      by_space.emplace_back(data_of(old), inside);
    }
    const Faces all = each_face(complex_, dim);
    const ReferenceIds references = face_reference_id(complex_, dim);
    const auto place = [&](Span span) {
      Point* out = points.data() + interiors_[dim].first_of(static_cast<Id>(span.first));
      for (std::size_t face = span.first; face < span.last; ++face) {
        const Element element(all[face]);
        const Samples& samples = by_space[references[face]];
        for (std::size_t q = 0; q < samples.size(); ++q)
          *out++ = element.origin() + samples.offset(element, q);
      }
    };
    parallel_spans(all.size(), place, grain());
  }

  [[nodiscard]] std::size_t grain() const {
    return default_grain / static_cast<std::size_t>(order_ * order_);
  }

  [[nodiscard]] static std::vector<Inset> insets_of(const ReferenceSpace& space) {
    std::vector<Inset> insets;
    for (int dim = 1; dim <= num_dims(space) && order(space) > 1; ++dim)
      for (const LocalFace local : each_local_face(space, dim)) {
        const SpaceData& own = *data_of(local).space;
        if (own.interior_nodes.empty()) continue;
        Inset& inset =
            insets.emplace_back(dim, id(local), static_cast<int>(own.interior_nodes.size()));
        for (const auto permutation : own.node_permutations)
          for (const Id node : own.interior_nodes)
            inset.places.push_back(nodes(local)[permutation[node]]);
      }
    return insets;
  }

  /// Given faces have the same ids in the complex.
  void list_nodes(int dim, JaggedView<Id> rows) const {
    if (rows.empty()) return;
    ById<std::vector<Inset>> by_space;
    for (const ReferenceSpace& space : spaces_[dim]) by_space.push_back(insets_of(space));
    ByDim<Table> lower;
    ByDim<LocalTable> symmetries;
    for (int low = 1; low < dim; ++low) {
      if (!interiors_[low].exist) continue;
      const Topology T = topology(complex_);
      lower[low] = face_incidence(T, dim, low);
      symmetries[low] = face_permutation_ids(T, dim, low);
    }
    const Chain& old = chain_of(*data_of(mesh_), dim);
    const auto fill = [=, &old, &by_space, inside = interiors_,
                       kept = result_.child_nodes.data()](std::size_t face) {
      Id* const row = rows[face].data();
      const Id* const corners = old.nodes.rows[face].data();
#pragma GCC unroll 1
      for (int i = 0, size = old.space_of(face).num_vertices; i < size; ++i)
        row[i] = kept[corners[i]];
      for (const auto& [low, local, count, places] :
           by_space[old.reference_id()(static_cast<Id>(face))]) {
        assert(inside[low].exist);
        const Id first =
            inside[low].first_of(low < dim ? lower[low][face][local] : static_cast<Id>(face));
        if (count == 1) {
          row[places[0]] = first;
          continue;
        }
        const Id* const place =
            places.data() + (low < dim ? std::ptrdiff_t{count} * symmetries[low][face][local] : 0);
        for (int i = 0; i < count; ++i) row[place[i]] = first + i;
      }
    };
    parallel_for(rows.size(), fill, grain());
  }

  void set_terms_of(Id node, std::vector<NodeTerm>& terms) const {
    int dim = num_dims(mesh_);
    while (!interiors_[dim].exist || interiors_[dim].start > node) --dim;
    const Interiors& inside = interiors_[dim];
    const auto after = std::ranges::upper_bound(inside.offsets, node - inside.start);
    const Face face = each_face(complex_, dim)[after - inside.offsets.begin() - 1];
    const ReferenceSpace space = new_space(reference_space(face));
    const Point& xi =
        node_coordinates(space)[interior_nodes(space)[node - inside.first_of(id(face))]];
    set_terms(terms, data_of(reference_space(face)), nodes(face), xi, {}, {});
  }

  /// Also pairs the nodes inside each periodic copy with those inside its original.
  [[nodiscard]] std::vector<PeriodicLink> links() const {
    std::vector<PeriodicLink> result =
        remaining_links(periodic_links(mesh_), result_.child_nodes.row());
    const auto inside = [&](const Face& face, LocalId symmetry, std::vector<Id>& found) {
      for (const Id position :
           interior_node_permutations(new_space(reference_space(face)))[symmetry])
        found.push_back(interiors_[num_dims(face)].first_of(id(face)) + position);
    };
    for (int dim = 1; dim <= num_dims(mesh_); ++dim)
      if (interiors_[dim].exist) link_nodes_inside(complex_, dim, inside, result);
    return result;
  }

  [[nodiscard]] std::shared_ptr<const FileNumbers> file_numbers() const {
    FileNumbers numbers = *data_of(mesh_)->file_numbers;
    const auto old = std::exchange(numbers.nodes, {});
    for (std::size_t node = 0; node < old.size(); ++node)
      if (result_.child_nodes[node] >= 0) numbers.nodes.push_back(old[node]);
    return make_shared<const FileNumbers>(std::move(numbers));
  }

  Mesh mesh_;
  int order_;
  bool loses_nodes_ = false;
  Mesh complex_;
  Derivation result_;
  /// Entry by entry with the spaces of `mesh_`.
  ByDim<std::vector<ReferenceSpace>> spaces_;
  ByDim<Interiors> interiors_;
};

} // namespace

DerivedMesh derived_lagrange_mesh(const Mesh& mesh, int order) {
  static_cast<void>(lagrange_space(Shape::segment, order));
  const auto renumbering = make_shared<Renumbering>(mesh, order);
  return Renumbering::derived(renumbering, renumbering->build());
}

} // namespace faceplex::detail

namespace faceplex {

Mesh lagrange_mesh(const Mesh& mesh, int order) {
  static_cast<void>(lagrange_space(Shape::segment, order));
  return detail::Renumbering(mesh, order).build();
}

} // namespace faceplex
