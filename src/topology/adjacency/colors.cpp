/// Greedy colouring. Each face claims some *resources*, its nodes say, and each resource has a bit
/// for each colour that claims it. One thread does this about as fast as it can read the faces.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.base.transposition;
import faceplex.mesh.mesh_data;
import faceplex.topology.dof_data;
import faceplex.topology.hanging;
import faceplex.topology.sides;

namespace faceplex::detail {
namespace {

class Painter {
public:
  /// `owners`, unless empty, says which resources count as one.
  Painter(Table claims, std::size_t num_resources, Row<const Id> owners = {})
      : claims_(claims), owners_(owners), num_resources_(num_resources),
        colors_(claims.size(), -1) {}

  /// The faces of each colour, among those that are `included`, or all if that is empty.
  Stored<Id> paint(const Marks& included = {}) {
    const Buffer<Id> faces =
        ids_where(colors_.count(), [&](Id f) { return included.empty() || included[f] != 0; });
    for (const Id face : faces) give(face, lowest_free_color(face));
    for (int round = 0; round < 3 && even_out(faces); ++round) {
    }
    std::vector<Id> listed;
    listed.reserve(faces.size());
    for (const Id face : faces) listed.push_back(colors_[face]);
    return transposed<Id>(Table::from_uniform(listed.data(), faces.count(), 1), sizes_.size(),
                          [&](std::size_t i, std::size_t /*j*/) { return faces[i]; });
  }

private:
  using Bits = std::uint64_t;
  static constexpr Id word_bits = 64;
  /// Colours past these words, as round the hub of a fan, have no bits and are not evened out.
  static constexpr std::size_t max_words = 16;

  [[nodiscard]] Id resource(Id claim) const { return owners_.empty() ? claim : owners_[claim]; }

  [[nodiscard]] Bits taken(Id face, std::size_t word) const {
    Bits bits = 0;
    for (const Id claim : claims_[face]) bits |= claimed_[word][resource(claim)];
    return bits;
  }

  Id lowest_free_color(Id face) {
    for (std::size_t word = 0; word < max_words; ++word) {
      if (word == claimed_.size()) claimed_.emplace_back(num_resources_, 0);
      if (const Bits free = ~taken(face, word); free != 0)
        return (word_bits * static_cast<Id>(word)) + std::countr_zero(free);
    }
    Id color = word_bits * Id{max_words};
    next_free_.resize(num_resources_, color);
    for (const Id claim : claims_[face]) color = std::max(color, next_free_[resource(claim)]);
    for (const Id claim : claims_[face]) next_free_[resource(claim)] = color + 1;
    return color;
  }

  void set_claims(Id face, bool claimed) {
    const auto word = static_cast<std::size_t>(colors_[face] / word_bits);
    if (word >= max_words) return;
    const Bits bit = Bits{1} << (colors_[face] % word_bits);
    for (const Id claim : claims_[face]) {
      Bits& bits = claimed_[word][resource(claim)];
      bits = claimed ? bits | bit : bits & ~bit;
    }
  }

  void give(Id face, Id color) {
    if (colors_[face] >= 0) {
      set_claims(face, false);
      --sizes_[colors_[face]];
    }
    assert(color <= sizes_.count());
    colors_[face] = color;
    set_claims(face, true);
    if (color == sizes_.count()) sizes_.push_back(0);
    ++sizes_[color];
  }

  /// Moves faces from colours above the mean size to the smallest that is free for them, and tells
  /// whether any moved.
  bool even_out(const Buffer<Id>& faces) {
    if (faces.empty()) return false;
    const Id mean = faces.count() / sizes_.count();
    bool moved = false;
    for (const Id face : faces) {
      if (sizes_[colors_[face]] <= mean) continue;
      Id best = colors_[face];
      for (std::size_t word = 0; word < claimed_.size(); ++word)
        for (Bits free = ~taken(face, word); free != 0; free &= free - 1) {
          const Id color = (word_bits * static_cast<Id>(word)) + std::countr_zero(free);
          if (color >= sizes_.count()) break;
          if (sizes_[color] < sizes_[best]) best = color;
        }
      if (sizes_[best] > mean || sizes_[best] + 1 >= sizes_[colors_[face]]) continue;
      give(face, best);
      moved = true;
    }
    return moved;
  }

  Table claims_;
  Row<const Id> owners_;
  std::size_t num_resources_;
  ById<Id> colors_;
  ById<Id> sizes_;
  /// By word and resource.
  std::vector<ById<Bits>> claimed_;
  /// For each resource, a colour past the words from which on all are free.
  ById<Id> next_free_;
};

Stored<Id> colors_by_nodes(const Mesh& mesh, int dim) {
  const Ids owners =
      periodic_links(mesh).empty() ? Ids() : periodic_nodes(topology(complexify(mesh)));
  return Painter(coupled_nodes(mesh, dim), node_coordinates(mesh).size(), owners.view()).paint();
}

Stored<Id> colors_by_cells(const Mesh& mesh, int dim) {
  const Topology T = topology(mesh);
  const int top = num_dims(T);
  return Painter(faces_beside(T, dim, top, Periodicity::glued), face_nodes(T, top).size()).paint();
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Table color_faces(const Mesh& mesh, int dim, Conflict conflict) {
  using namespace detail;
  check_dimension(dim, num_dims(mesh), "mesh");
  const auto build = [&] {
    return (conflict == Conflict::nodes ? colors_by_nodes : colors_by_cells)(mesh, dim);
  };
  constexpr CacheKey<Stored<Id>> key;
  return data_of(mesh)->cache.get(key, {dim, static_cast<int>(conflict)}, build).rows;
}

Table color_faces(const DofMap& map, int dim) {
  const Table dofs = detail::coupled_dofs(map, dim);
  const auto build = [&] {
    return detail::Painter(dofs, static_cast<std::size_t>(num_dofs(map)))
        .paint(data_of(map)->included[dim]);
  };
  constexpr detail::CacheKey<detail::Stored<Id>> key;
  return data_of(map)->cache.get(key, {dim}, build).rows;
}

} // namespace faceplex
