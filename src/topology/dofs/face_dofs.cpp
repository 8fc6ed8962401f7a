/// Listing each face's unknowns, local face by local face.
///
/// A *plan* for each space says where each local face's unknowns go in a row, and in which order
/// for each symmetry. A row is then filled from the face's incidence tables alone: the local face's
/// id gives its first unknown, and its permutation id picks the order.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.lazy;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;
import faceplex.topology.complex;
import faceplex.topology.dof_data;
import faceplex.topology.symmetries;

namespace faceplex::detail {

LocalId symmetry_to_holder(const DofNumbering& map, int dim, Id face, LocalId to_face) {
  const Row<const LocalId> to_owners = map.levels[dim].to_owners;
  if (to_owners.empty() || to_owners[face] == 0) return to_face;
  return composed(each_face(map.complex, dim)[face], to_face, to_owners[face]);
}

namespace {

/// Walks through the rows of the faces of one dimension.
class Lister {
public:
  Lister(const DofNumbering& map, int dim)
      : map_(map), dim_(dim), chain_(chain_of(*data_of(map.complex), dim)) {
    for (int low = 0; low <= dim; ++low) {
      if (!map.levels[low].has_unknowns()) continue;
      const bool turns = std::ranges::any_of(map.layout, [&](const InnerDofs& dofs) {
        return num_dims(dofs.shape) == low && low > 0 && low < dim &&
               !(dofs.permutations.empty() && dofs.signs.empty());
      });
      steps_.push_back({low, low < dim ? face_incidence(map.complex, dim, low) : Table(),
                        turns ? face_permutation_ids(map.complex, dim, low) : LocalTable()});
    }
  }

  /// The row lengths; no values yet.
  [[nodiscard]] Stored<Id> pattern() const {
    std::vector<std::size_t> lengths;
    for (const ReferenceSpace& space : chain_.spaces) {
      std::size_t& length = lengths.emplace_back(0);
      for (const Step& step : steps_)
        for (const LocalFace local : each_local_face(space, step.dim))
          length += static_cast<std::size_t>(std::max(map_.inside(shape(local)).count, 0)) *
                    static_cast<std::size_t>(map_.num_components);
    }
    if (lengths.size() == 1 && map_.included[dim_].empty()) {
      checked_count(chain_.size() * lengths[0], "unknowns of faces");
      return store_uniform(Buffer<Id>(), static_cast<Id>(chain_.size()),
                           static_cast<Id>(lengths[0]));
    }
    const Buffer<Id> offsets(chain_.size() + 1);
    std::size_t total = 0;
    for (Id face = 0; std::cmp_less(face, chain_.size()); ++face) {
      offsets.row()[face] = static_cast<Id>(total);
      if (map_.includes(dim_, face))
        total += lengths[static_cast<std::size_t>(chain_.reference_id()(face))];
    }
    offsets[chain_.size()] = checked_count(total, "unknowns of faces");
    return store_jagged(Buffer<Id>(), offsets);
  }

  /// Fills a table like `pattern`. `entry(dofs, symmetry, local, i)` is what is known beforehand of
  /// a local face's unknown `i`. `finish(first, entry, out, width)` writes its components, given
  /// the local face's first unknown.
  template <class T, class Entry, class Finish>
  [[nodiscard]] Stored<T> fill(const Stored<Id>& pattern, const Entry& entry,
                               const Finish& finish) const {
    const std::vector<Plan> plans = make_plans(entry);
    const Buffer<T> values(pattern.rows.values().size());
    const JaggedView<T> rows = pattern.rows.with_values(values.data());
    const auto fill_span = [&](Span span) {
      // A run of faces with one space is filled a column at a time, while it is in cache.
      for (std::size_t first = span.first, last = first; first < span.last; first = last) {
        const auto space = chain_.reference_id()(static_cast<Id>(first));
        const std::size_t length = rows[first].size();
        while (last < std::min(span.last, first + 128) && rows[last].size() == length &&
               chain_.reference_id()(static_cast<Id>(last)) == space)
          ++last;
        if (length == 0) continue;
        for (const Column& column : plans[static_cast<std::size_t>(space)])
          fill_column(column, {first, last}, rows[first].data(), length, finish);
      }
    };
    parallel_spans(rows.size(), fill_span, 4096);
    return store_like(values, pattern);
  }

private:
  /// The tables that lead to a lower dimension with unknowns. Either is empty if it is not needed.
  struct Step {
    int dim;
    Table faces;
    LocalTable symmetries;
  };

  /// Where one local face's unknowns go in a row.
  struct Column {
    const Step* step;
    std::size_t local;
    std::size_t start;
    std::size_t count;
    /// `count` for each symmetry, in the order of the row.
    std::vector<Id> entries;
  };
  using Plan = std::vector<Column>;

  template <class Entry>
  [[nodiscard]] std::vector<Plan> make_plans(const Entry& entry) const {
    std::vector<Plan> plans;
    for (const ReferenceSpace& space : chain_.spaces) {
      Plan& plan = plans.emplace_back();
      std::size_t start = 0;
      for (const Step& step : steps_)
        for (const LocalFace local : each_local_face(space, step.dim)) {
          const InnerDofs& dofs = map_.inside(shape(local));
          if (dofs.count <= 0) continue;
          const auto count = static_cast<std::size_t>(dofs.count);
          const bool turns = !step.symmetries.empty() || !map_.levels[step.dim].to_owners.empty();
          const std::size_t symmetries = turns ? data_of(local).space->node_permutations.size() : 1;
          std::vector<Id> entries(symmetries * count);
          for (std::size_t row = 0; row < symmetries; ++row)
            for (int i = 0; i < dofs.count; ++i) {
              const Id place = dofs.permutations.empty() ? i : dofs.permutations[row][i];
              entries[(row * count) + static_cast<std::size_t>(place)] =
                  entry(dofs, row, data_of(local), i);
            }
          plan.push_back(
              {&step, static_cast<std::size_t>(id(local)), start, count, std::move(entries)});
          start += count * static_cast<std::size_t>(map_.num_components);
        }
    }
    return plans;
  }

  template <class T, class Finish>
  void fill_column(const Column& column, Span run, T* rows, std::size_t length,
                   const Finish& finish) const {
    const auto& [dim, faces, symmetries] = *column.step;
    const DofLevel& level = map_.levels[dim];
    // In a run, the rows of these tables are all as long.
    const Id* const lows = dim < dim_ ? &faces[run.first][column.local] : nullptr;
    const LocalId* const turns =
        symmetries.empty() ? nullptr : &symmetries[run.first][column.local];
    const std::size_t stride = dim < dim_ ? faces[run.first].size() : 0;
    const Row<const Id> entries = column.entries;
    assert(column.start + (column.count * static_cast<std::size_t>(map_.num_components)) <= length);
    const auto write = [=, this, size = run.last - run.first, out = rows + column.start](
                           auto count, auto width, const auto& first_of, auto is_glued) {
      for (std::size_t k = 0; k < size; ++k) {
        const Id low = lows != nullptr ? lows[k * stride] : static_cast<Id>(run.first + k);
        LocalId symmetry = turns != nullptr ? turns[k * stride] : LocalId{0};
        if (is_glued) symmetry = symmetry_to_holder(map_, column.step->dim, low, symmetry);
        const Id first = first_of(low);
        assert(first >= 0 && "a face of the map has all its local faces in the map");

        for (std::size_t i = 0; i < count; ++i)
          finish(first, entries[(static_cast<std::size_t>(symmetry) * count) + i],
                 out + (k * length) + (i * width), width);
      }
    };
    using One = std::integral_constant<std::size_t, 1>;
    const bool is_plain = level.common_count > 0 && map_.num_components == 1;
    const auto regular = [start = level.start, step = level.common_count](Id low) {
      return start + (low * step);
    };
    if (is_plain && column.count == 1)
      return write(One(), One(), regular, std::integral_constant<bool, false>());
    if (is_plain && column.count == 2)
      return write(std::integral_constant<std::size_t, 2>(), One(), regular,
                   std::integral_constant<bool, false>());
    write(
        column.count, static_cast<std::size_t>(map_.num_components),
        [&](Id low) { return level.first_of(low); }, !level.to_owners.empty());
  }

  const DofNumbering& map_;
  int dim_;
  const Chain& chain_;
  std::vector<Step> steps_;
};

const Stored<Id>& stored_dofs(const DofData& map, int dim) {
  check_dimension(dim, num_dims(map.complex), "mesh");
  constexpr CacheKey<Stored<Id>> key;
  return map.cache.get(key, {dim}, [&] {
    // With one unknown for each vertex and no others, the unknowns are the vertices.
    if (map.levels[0].common_count == 1 && map.num_unknowns == num_faces(map.complex, 0) &&
        map.num_components == 1 && map.new_numbers.empty() && dim > 0)
      return complex_of(map.complex).incidence(dim, 0);
    const Lister lister(map, dim);
    const auto index = [](const InnerDofs&, std::size_t, const LocalFaceData&, int i) { return i; };
    const Id* const renumbered = map.new_numbers.data();
    const auto finish = [renumbered](Id first, Id i, Id* out, auto width) {
      const Id number = renumbered != nullptr ? renumbered[first + i] : first + i;
      for (std::size_t k = 0; k < width; ++k)
        out[k] = (number * static_cast<Id>(width)) + static_cast<Id>(k);
    };
    return lister.fill<Id>(lister.pattern(), index, finish);
  });
}

Stored<std::int16_t> make_signs(const DofData& map, int dim, const Stored<Id>& pattern) {
  const auto sign = [](const InnerDofs& dofs, std::size_t symmetry, const LocalFaceData& local,
                       int i) {
    if (dofs.signs.empty()) return 1;
    const std::size_t count = local.space->node_permutations.size();
    return dofs.signs[dofs.signs.size() == 2 ? 2 * symmetry / count : symmetry][i];
  };
  const auto finish = [](Id /*first*/, Id value, std::int16_t* out, auto width) {
    for (std::size_t k = 0; k < width; ++k) out[k] = static_cast<std::int16_t>(value);
  };
  return Lister(map, dim).fill<std::int16_t>(pattern, sign, finish);
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Table face_dofs(const DofMap& map, int dim) { return detail::stored_dofs(*data_of(map), dim).rows; }

SignTable face_dof_signs(const DofMap& map, int dim) {
  using namespace detail;
  const DofData& data = *data_of(map);
  const Stored<Id>& pattern = stored_dofs(data, dim);
  constexpr CacheKey<Stored<std::int16_t>> key;
  return data.cache.get(key, {dim}, [&] { return make_signs(data, dim, pattern); }).rows;
}

Ids closure_dofs(const DofMap& map, int dim, const Selection& faces) {
  using namespace detail;
  const DofData& data = *data_of(map);
  const Ids chosen = select_faces(data.complex, dim, faces);
  std::vector<Id> dofs;
  for (int low = 0; low <= dim; ++low) {
    if (!data.levels[low].has_unknowns()) continue;
    const Faces all = each_face(data.complex, low);
    const Table lower = low < dim ? face_incidence(data.complex, dim, low) : Table();
    Marks seen(all.size(), 0);
    for (const Id& face : chosen)
      for (const Id part : low < dim ? lower[face] : Row(&face, 1)) {
        if (std::exchange(seen[part], 1) != 0 || !data.includes(low, part)) continue;
        for (int i = 0; i < data.inside(shape(all[part])).count; ++i)
          for (int k = 0; k < data.num_components; ++k)
            dofs.push_back(data.dof_of(data.levels[low].first_of(part) + i) + k);
      }
  }
  if (!hanging_dofs(map).empty())
    for (const Id dof : std::vector(dofs))
      for (const DofTerm& term : dof_constraints(map)[dof]) dofs.push_back(term.dof);
  sort_unique(dofs);
  return owning_row(std::move(dofs));
}

Row<const Id> node_permutation(const DofMap& map, const Face& high, const LocalFace& local) {
  using namespace detail;
  const DofData& data = *data_of(map);
  if (&set_of(high).mesh->faces->given() != &data_of(data.complex)->faces->given())
    throw ArgumentError("the face is not one of the mesh that the unknowns are on");
  const Face own = each_face(data.complex, num_dims(high))[id(high)];
  const auto to_face = static_cast<LocalId>(permutation_id(own, local));
  return permutation_row(
      local, symmetry_to_holder(data, num_dims(local), id(mesh_face(own, local)), to_face));
}

} // namespace faceplex
