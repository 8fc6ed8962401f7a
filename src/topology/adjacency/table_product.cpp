/// The pattern of a product of two tables. Each thread takes some rows, and lists each row's ends
/// once with the help of a mark for every end, which it clears again after the row. The rows of a
/// batch are then sorted together, by ranking.
#include <cassert>

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.base.bucket_sort;
import faceplex.topology.table_product;

namespace faceplex::detail {
namespace {

/// Lists the ends of one start after another.
class Walker {
public:
  explicit Walker(const TableProduct& product) : product_(product), seen_(product.num_ends) {
    std::ranges::fill(seen_.row(), Mark::no);
  }

  /// Writes each end once, in no order, and one value past them. It does not branch on whether an
  /// end is new, which is hard to predict.
  Id* list_ends(std::size_t start, Id* const out) const {
    const Table back = product_.back;
    Mark* const seen = seen_.data();
    if (start + lookahead < product_.there.size())
      for (const Id middle : product_.there[start + lookahead]) {
        prefetch_to_read(back[middle].data());
        prefetch_to_read(back[middle].data() + back[middle].size());
      }
    if (!product_.keeps_start) seen[start] = Mark::yes;
    Id* next = out;
    for (const Id middle : product_.there[start])
      for (const Id end : back[middle]) {
        *next = end;
        next += std::exchange(seen[end], Mark::yes) == Mark::no ? 1 : 0;
      }
    for (const Id* end = out; end != next; ++end) seen[*end] = Mark::no;
    if (!product_.keeps_start) seen[start] = Mark::no;
    return next;
  }

private:
  static constexpr std::size_t lookahead = 6;
  enum class Mark : std::uint8_t { no, yes };

  TableProduct product_;
  Buffer<Mark> seen_;
};

/// Refuses at once a table whose rows are past the limit by their longest steps alone.
void check_least_size(const TableProduct& product) {
  if (product.back.is_uniform() &&
      (product.back.empty() ||
       std::cmp_less(product.there.size() * product.back[0].size(), max_id)))
    return;
  std::size_t least = 0;
  for (const auto middles : product.there) {
    std::size_t longest = 1;
    for (const Id middle : middles) longest = std::max(longest, product.back[middle].size());
    least += longest - 1;
  }
  checked_count(least, "or more neighbours");
}

/// At most how many ends the rows of `span` have.
std::size_t most_ends(const TableProduct& product, Span span) {
  const Row<const Id> middles = values_in(product.there, span);
  if (product.back.is_uniform() && !middles.empty()) return middles.size() * product.back[0].size();
  std::size_t sum = 0;
  for (const Id middle : middles) sum += product.back[middle].size();
  return sum;
}

/// Exactly how many. Throws as soon as that is past the limit.
std::size_t count_ends(const TableProduct& product, Span span) {
  const Walker walker(product);
  std::size_t total = 0;
  const Buffer<Id> ends(product.num_ends + 1);
  for (std::size_t start = span.first; start < span.last; ++start) {
    total += static_cast<std::size_t>(walker.list_ends(start, ends.data()) - ends.data());
    checked_count(total, "or more neighbours");
  }
  return total;
}

/// Writes the rows of `span` and their lengths, and returns the number of values. Rows are sorted a
/// batch at a time, within the cache.
std::size_t fill_rows(const TableProduct& product, Span span, Id* lengths, Id* values) {
  constexpr std::size_t batch_size = 4096;
  const Walker walker(product);
  const Buffer<Id> keys(batch_size + product.num_ends + rank_room);
  const Buffer<Id> places(keys.size());
  std::vector<Id> offsets;
  std::size_t total = 0;
  for (std::size_t start = span.first; start < span.last;) {
    offsets.assign(1, 0);
    Id* next = keys.data();
    for (; start < span.last && next < keys.data() + batch_size; ++start) {
      Id* const row = next;
      next = walker.list_ends(start, row);
      assert(next + rank_room <= keys.end());
      if (std::cmp_greater(next - row, longest_ranked)) std::sort(row, next);
      lengths[start] = static_cast<Id>(next - row);
      offsets.push_back(static_cast<Id>(next - keys.data()));
    }
    rank_buckets(offsets, keys.data(), places.data());
    for (Id i = 0; i < offsets.back(); ++i) (values + total)[places[i]] = keys[i];
    total += static_cast<std::size_t>(offsets.back());
  }
  return total;
}

/// Rows for each thread, with about as many first steps. Each part has marks for all ends.
std::vector<Span> parts_of(Table there) {
  const std::size_t parts = num_parts(there.values().size());
  const Offsets steps = there.offsets();
  const auto row_at = [&](std::size_t step) {
    return static_cast<std::size_t>(std::ranges::lower_bound(steps, static_cast<Id>(step)) -
                                    steps.begin());
  };
  std::vector<Span> spans;
  for (std::size_t part = 0; part < parts; ++part) {
    const Span share = part_of(there.values().size(), parts, part);
    spans.push_back({row_at(share.first), part + 1 == parts ? there.size() : row_at(share.last)});
  }
  return spans;
}

} // namespace

Stored<Id> table_of(const TableProduct& product) {
  check_least_size(product);
  const std::vector<Span> spans = parts_of(product.there);
  assert(spans.front().first == 0 && spans.back().last == product.there.size());
  // Counting takes nearly as long as filling. So room is made for the most that there can be, which
  // costs nothing until it is written to, unless that is too much to ask the system for.
  constexpr std::size_t most_room = std::size_t{1} << 28U;
  std::vector<std::size_t> sizes(spans.size());
  const auto total = [&] { return std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}); };
  parallel_tasks(spans.size(), [&](std::size_t i) { sizes[i] = most_ends(product, spans[i]); });
  const bool is_counted = total() > most_room;
  if (is_counted)
    parallel_tasks(spans.size(), [&](std::size_t i) { sizes[i] = count_ends(product, spans[i]); });
  const Buffer<Id> room(static_cast<std::size_t>(checked_count(total(), "or more neighbours")));
  std::vector<std::size_t> starts(spans.size());
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), std::size_t{0});

  const Buffer<Id> lengths(product.there.size());
  parallel_tasks(spans.size(), [&](std::size_t i) {
    [[maybe_unused]] const std::size_t most = sizes[i];
    sizes[i] = fill_rows(product, spans[i], lengths.data(), room.data() + starts[i]);
    assert(sizes[i] <= most);
  });
  const Buffer<Id> offsets = offsets_of(
      lengths.size(), [all = lengths.data()](std::size_t i) { return all[i]; }, "neighbours");
  // A small room may be memory that has been used before, and is not kept.
  if (is_counted || (spans.size() == 1 && room.size() > most_room / 16))
    return store_jagged(room, offsets);
  const Buffer<Id> values(total());
  parallel_tasks(spans.size(), [&](std::size_t i) {
    std::copy_n(room.data() + starts[i], sizes[i], values.data() + offsets[spans[i].first]);
  });
  return store_jagged(values, offsets);
}

std::vector<Id> loose_faces(const Mesh& mesh, int dim) {
  const Table faces = data_of(mesh)->faces->given().chain(dim).nodes.rows;
  std::vector<Id> loose;
  if (faces.empty()) return loose;
  const Table cells = face_nodes(mesh, num_dims(mesh));
  const Table node_to_cells = node_faces(mesh, num_dims(mesh));
  for (Id face = 0; std::cmp_less(face, faces.size()); ++face) {
    const auto holds_face = [&](Id cell) {
      return std::ranges::all_of(faces[face],
                                 [&](Id n) { return std::ranges::count(cells[cell], n) > 0; });
    };
    const Id rarest =
        std::ranges::min(faces[face], {}, [&](Id n) { return node_to_cells[n].size(); });
    if (std::ranges::none_of(node_to_cells[rarest], holds_face)) loose.push_back(face);
  }
  return loose;
}

} // namespace faceplex::detail
