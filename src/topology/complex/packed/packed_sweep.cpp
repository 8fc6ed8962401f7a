#include <cassert>

#include "base/parallel/dispatch.hpp"

import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.parallel;
import faceplex.topology.lanes;
import faceplex.topology.level_tables;
import faceplex.topology.packed_records;
import faceplex.topology.packed_sweep;
import faceplex.topology.records;

namespace faceplex::detail {
namespace {

/// Replaces each lane by `combine` of it and all before it. `combine` has 0 as its identity.
template <class Combine>
[[gnu::always_inline]] inline void scan(Lanes& lanes, const Combine& combine) {
  combine(lanes, __builtin_shufflevector(Lanes{}, lanes, 7, 8, 9, 10, 11, 12, 13, 14));
  combine(lanes, __builtin_shufflevector(Lanes{}, lanes, 6, 7, 8, 9, 10, 11, 12, 13));
  combine(lanes, __builtin_shufflevector(Lanes{}, lanes, 4, 5, 6, 7, 8, 9, 10, 11));
}

/// The first record of a run, its *leader*, gives a new face its node order. No loop here branches
/// on where a run ends, which is hard to predict. One sweeper serves many chunks.
template <int K>
class ChunkSweeper {
public:
  static constexpr unsigned permutation_bits = K == 2 ? 1 : 3;

  ChunkSweeper(const Buckets<K>& buckets, const LevelTables& tables)
      : buckets_(&buckets), tables_(&tables) {}

  /// Returns whether all records agreed with their faces.
  bool sweep(std::size_t chunk, Extent next, Row<const GivenRun> all_given) {
    records_ = (*buckets_)[chunk];
    if (records_.size == 0) return true;
    const auto start = static_cast<Id>(buckets_->start_of(chunk));
    prepare(buckets_->nodes_of(chunk), start);

    bool agree = true;
    std::size_t done = 0;
    for (const GivenRun* run = std::ranges::lower_bound(all_given, start, {}, &GivenRun::first);
         run != all_given.end() && std::cmp_less(run->first - start, records_.size); ++run) {
      const auto first = static_cast<std::size_t>(run->first - start);
      assert(done <= first && records_(first).starts_face() != 0);
      agree &= sweep_new({done, first}, next);
      done = first + static_cast<std::size_t>(run->size);
      agree &= sweep_given({first, done}, *run);
    }
    return sweep_new({done, records_.size}, next) && agree;
  }

private:
  using Record = PackedRecord<K>;
  static constexpr std::size_t lookahead = 48;

  /// Negative if the two loops of corners do not have the same edges.
  static int permutation(OrderCode face, const Record& record) noexcept {
    if constexpr (K == 2) return static_cast<int>(face ^ record.code());
    return order_tables.permutation[record.is_triangle() ? 0 : 1][face][record.code()];
  }

  /// Finds each record's slot in the downward table, and notes where each bucket starts.
  [[gnu::noinline]] void prepare(Span nodes, Id start) {
    if (records_.size + lookahead > slots_.size()) {
      slots_ = Buffer<std::uint32_t>(records_.size + Buckets<K>::chunk_size);
      links_ = Buffer<std::uint32_t>(slots_.size());
      pairs_ = Buffer<std::uint32_t>(slots_.size());
      leaders_ = Buffer<std::uint32_t>(slots_.size());
      bucket_at_ = Buffer<Id>(slots_.size());
    }
    run_vectorised([this](auto /*bits*/) __attribute__((always_inline)) { find_slots(); });
    Id* const bucket_at = bucket_at_.data();
    const Id* const offsets = buckets_->offsets.data();
    std::fill_n(bucket_at, records_.size, 0);
    for (std::size_t node = nodes.first; node < nodes.last; ++node)
      bucket_at[offsets[node] - start] = static_cast<Id>(node);
    smallest_corner_ = 0;
  }

  [[gnu::always_inline]] void find_slots() const {
    const Columns<K> records = records_;
    const Table pattern = tables_->from_cells.pattern.rows;
    const Id* const row_starts = pattern.stored_offsets().data();
    const auto row_size = static_cast<std::uint32_t>(pattern.offsets()[1]);
    std::uint32_t* const slots = slots_.data() + lookahead;
    if (row_starts == nullptr)
      for (std::size_t i = 0; i < records.size; ++i)
        slots[i] = (records(i).cell() * row_size) + records(i).local();
    else
      for (std::size_t i = 0; i < records.size; ++i)
        slots[i] = static_cast<std::uint32_t>(row_starts[records(i).cell()]) + records(i).local();
    assert(std::ranges::max(Row(slots, records.size)) < tables_->from_cells.faces.size());
    std::fill_n(slots - lookahead, lookahead, 0);
  }

  void list_cells(Span span, std::size_t entry) const {
    run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) {
      const Columns<K> records{records_.words + span.first, records_.size};
      const std::size_t size = span.last - span.first;
      Id* const cells = tables_->cells.data() + entry;
      LocalId* const local_faces = tables_->local_faces.data() + entry;
      for (std::size_t i = 0; i < size; ++i) {
        const Record record = records(i);
        cells[i] = static_cast<Id>(record.cell());
        local_faces[i] = static_cast<LocalId>(record.local());
      }
    });
  }

  bool sweep_given(Span span, const GivenRun& run) {
    list_cells(span, static_cast<std::size_t>(tables_->cell_offsets[run.face]));
    smallest_corner_ = std::max(smallest_corner_, bucket_at_[span.first]);
    bool agree = true;
    for (std::size_t i = span.first; i < span.last; ++i) {
      const int row = permutation(run.code, records_(i));
      agree &= row >= 0;
      tables_->from_cells.faces[slots_[lookahead + i]] =
          static_cast<Id>((static_cast<std::uint32_t>(run.face) << permutation_bits) |
                          static_cast<std::uint32_t>(row));
    }
    return agree;
  }

  bool sweep_new(Span span, Extent& next) {
    assert(span.first <= span.last && span.last <= records_.size);
    if (span.first == span.last) return true;
    // `link_cells` starts with these, and fetches the others itself.
    for (std::size_t i = 0; buckets_->are_scattered && i < lookahead; ++i)
      prefetch_to_write(tables_->from_cells.faces.data() + slots_[span.last + i]);
    list_cells(span, next.cells_around);
    run_vectorised([&](auto /*bits*/) __attribute__((always_inline)) { find_links(span); });
    const std::size_t count = (links_[span.last - 1] >> permutation_bits) + 1;
    const bool agree = buckets_->are_scattered ? link_cells<true>(span, next.faces)
                                               : link_cells<false>(span, next.faces);
    assert(count <= span.last - span.first && leaders_[0] == span.first);
    const Row<const std::uint32_t> leaders(leaders_.data(), count);
    write_faces(leaders, next, next.cells_around - span.first);
    if (!tables_->reference_ids.empty())
      write_spaces(leaders, next);
    else
      next.nodes += K * count;
    next.faces += count;
    next.cells_around += span.last - span.first;
    return agree;
  }

  /// Fills `links_` and `pairs_`, a whole vector at a time. An edge's link holds its permutation
  /// id.
  [[gnu::always_inline]] void find_links(Span span) const {
    const Columns<K> records = records_;
    std::uint32_t* const links = links_.data();
    std::uint32_t* const pairs = pairs_.data();
    Lanes faces = Lanes{} - 1;
    Lanes leaders{};
    for (std::size_t i = span.first; i < span.last; i += num_lanes) {
      Lanes words;
      std::memcpy(&words, records.words + i, sizeof words);
      const Lanes codes = (words >> 1U) % num_order_codes;
      Lanes starts = words & 1U;
      // Among the leaders' codes, those of later lanes are the larger.
      Lanes latest = (codes + ((lane_numbers + 1) * num_order_codes)) & -starts;
      scan(starts, [](Lanes& a, const Lanes& b) __attribute__((always_inline)) { a += b; });
      scan(latest,
           [](Lanes& a, const Lanes& b) __attribute__((always_inline)) { a = a < b ? b : a; });
      faces = __builtin_shufflevector(faces, faces, 7, 7, 7, 7, 7, 7, 7, 7) + starts;
      leaders = __builtin_shufflevector(leaders, leaders, 7, 7, 7, 7, 7, 7, 7, 7);
      leaders = latest != 0 ? latest % num_order_codes : leaders;

      const Lanes link = (faces << permutation_bits) | (K == 2 ? leaders ^ codes : Lanes{});
      std::memcpy(links + i, &link, sizeof link);
      Lanes pair = (leaders * num_order_codes) + codes;
      if constexpr (K == 4) {
        std::memcpy(&words, records.column(2) + i, sizeof words);
        pair += words == static_cast<std::uint32_t>(no_corner)
                    ? Lanes{}
                    : Lanes{} + (num_order_codes * num_order_codes);
      }
      if constexpr (K > 2) std::memcpy(pairs + i, &pair, sizeof pair);
    }
  }

  /// Enters the faces in their cells' rows, and lists the `leaders_`: going backwards, each is the
  /// last of its run to be written. Returns whether all records have their leaders' edges.
  template <bool Scattered>
  [[gnu::noinline]] [[nodiscard]] bool link_cells(Span span, std::size_t first_face) const {
    const std::uint32_t* const slots = slots_.data() + lookahead;
    const std::uint32_t* const links = links_.data();
    const std::uint32_t* const pairs = pairs_.data();
    const auto* const permutations =
        reinterpret_cast<const std::int8_t*>(&order_tables.permutation);
    std::uint32_t* const leaders = leaders_.data();
    Id* const faces = tables_->from_cells.faces.data();
    const auto first = static_cast<std::uint32_t>(first_face << permutation_bits);
    int rows = 0;
    const auto link = [&](std::size_t step) {
      const std::size_t i = span.last - 1 - step;
      if constexpr (Scattered) prefetch_to_write(faces + (slots - lookahead)[i]);
      const std::uint32_t own = links[i];
      const int row = K == 2 ? 0 : +permutations[pairs[i]];
      rows |= row;
      faces[slots[i]] = static_cast<Id>((first + own) | static_cast<std::uint32_t>(row));
      leaders[own >> permutation_bits] = static_cast<std::uint32_t>(i);
    };
    for_each_while_fetching<sizeof(Record)>(span.last - span.first,
                                            records_.column(K) + (K * span.first), link);
    return K < 4 || rows >= 0;
  }

  /// Writes each new face as its leader lists it. The cells of record `i` start at `shift + i`.
  [[gnu::noinline]] void write_faces(Row<const std::uint32_t> leaders, Extent next,
                                     std::size_t shift) {
    const Columns<K> records = records_;
    const Id* const bucket_at = bucket_at_.data();
    Id* offset = tables_->cell_offsets.data() + next.faces;
    Id* out = tables_->nodes.data() + next.nodes;
    Id smallest = smallest_corner_;
    for (const std::uint32_t i : leaders) {
      const Record leader = records(i);
      *offset++ = static_cast<Id>(shift + i);
      smallest = std::max(smallest, bucket_at[i]);
      if constexpr (K == 2) {
        const std::uint32_t reversed = leader.code() & 1U;
        out[reversed] = smallest;
        out[reversed ^ 1U] = static_cast<Id>(leader.corner(1));
      } else {
        const auto& position = order_tables.position[leader.code()];
        // A triangle's missing corner goes where its smallest then does.
        if constexpr (K == 4)
          out[position[leader.is_triangle() ? 0 : 3]] = static_cast<Id>(leader.corner(3));
        out[position[0]] = smallest;
        out[position[1]] = static_cast<Id>(leader.corner(1));
        out[position[2]] = static_cast<Id>(leader.corner(2));
      }
      out += leader.is_triangle() ? 3 : K;
    }
    assert(out <= tables_->nodes.end() && offset < tables_->cell_offsets.end());
    smallest_corner_ = smallest;
  }

  /// For faces that differ in their spaces; advances `next.nodes`.
  void write_spaces(Row<const std::uint32_t> leaders, Extent& next) const {
    const std::array<Id, 5> by_corners = tables_->spaces->by_corners;
    Id* reference = tables_->reference_ids.data() + next.faces;
    Id* const offsets = tables_->node_offsets.data();
    std::size_t face = next.faces;
    std::size_t node = next.nodes;
    for (const std::uint32_t i : leaders) {
      const std::size_t size = records_(i).is_triangle() ? 3 : K;
      *reference++ = by_corners[size];
      if (offsets != nullptr) offsets[face++] = static_cast<Id>(node);
      node += size;
    }
    next.nodes = node;
  }

  const Buckets<K>* buckets_;
  const LevelTables* tables_;
  Columns<K> records_{};
  /// `lookahead` zeros, then each record's place in the downward table.
  Buffer<std::uint32_t> slots_;
  /// For each record: its face among the new ones of its span, above `permutation_bits`, and
  /// its place in `order_tables.permutation`.
  Buffer<std::uint32_t> links_;
  Buffer<std::uint32_t> pairs_;
  Buffer<std::uint32_t> leaders_;
  /// The node whose bucket starts at each record, or 0.
  Buffer<Id> bucket_at_;
  /// That of the last face.
  Id smallest_corner_ = 0;
};

} // namespace

template <int K>
bool sweep_buckets(const Buckets<K>& buckets, Row<const Extent> starts, Row<const GivenRun> given,
                   const LevelTables& tables) {
  std::atomic<bool> agree = true;
  const auto sweep_chunks = [&](Span chunks) {
    ChunkSweeper<K> sweeper(buckets, tables);
    for (std::size_t chunk = chunks.first; chunk < chunks.last; ++chunk)
      if (!sweeper.sweep(chunk, starts[chunk], given)) agree = false;
  };
  parallel_spans(starts.size(), sweep_chunks, Buckets<K>::chunks_per_task);
  if (agree) tables.unpack(ChunkSweeper<K>::permutation_bits);
  return agree;
}

template bool sweep_buckets<2>(const Buckets<2>&, Row<const Extent>, Row<const GivenRun>,
                               const LevelTables&);
template bool sweep_buckets<3>(const Buckets<3>&, Row<const Extent>, Row<const GivenRun>,
                               const LevelTables&);
template bool sweep_buckets<4>(const Buckets<4>&, Row<const Extent>, Row<const GivenRun>,
                               const LevelTables&);

} // namespace faceplex::detail
