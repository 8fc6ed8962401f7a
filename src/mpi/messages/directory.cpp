#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

std::uint64_t mixed(std::uint64_t x) noexcept {
  x = (x ^ (x >> 32U)) * 0xD6E8FEB86659FD93U;
  x = (x ^ (x >> 29U)) * 0x9E3779B97F4A7C15U;
  return x ^ (x >> 32U);
}

Key read_key(Reader& in) noexcept { return {in.word(), in.word(), in.word()}; }

} // namespace

Keys keys_of(Row<const Word> ids) {
  Keys keys;
  keys.reserve(ids.size());
  for (const Word id : ids) keys.push_back({id, 0, 0});
  return keys;
}

void add_to_key(Key& key, Word node, Word weight) noexcept {
  key[0] = std::min(key[0], node);
  for (std::size_t k = 1; k < 3; ++k)
    key[k] = static_cast<Word>(
        static_cast<std::uint64_t>(key[k]) +
        mixed(mixed(static_cast<std::uint64_t>(node) + (k * 0x632BE59BD9B4E019U)) +
              static_cast<std::uint64_t>(weight)));
}

Keys keys_of_faces(const Mesh& mesh, int dim, Row<const Word> node_ids) {
  Keys keys(static_cast<std::size_t>(num_faces(mesh, dim)), no_nodes);
  for (const Face face : each_face(mesh, dim))
    for (int i = 0; i < num_vertices(reference_space(face)); ++i)
      add_to_key(keys[static_cast<std::size_t>(id(face))], node_ids[nodes(face)[i]]);
  return keys;
}

Words fetch(const Keys& offered, const Words& values, std::size_t width, const Keys& wanted,
            Word missing, const Communicator& comm) {
  assert(values.size() == width * offered.size());
  const Mail offers = comm.post([&](Mail& out) {
    for (std::size_t i = 0; i < offered.size(); ++i) {
      Words& words = out[comm.home(offered[i][0])];
      words.insert(words.end(), offered[i].begin(), offered[i].end());
      words.insert(words.end(), values.data() + (width * i), values.data() + (width * (i + 1)));
    }
  });
  const Mail questions = comm.post([&](Mail& out) {
    for (const Key& key : wanted) put(out[comm.home(key[0])], key[0], key[1], key[2]);
  });
  const Mail answers = comm.post([&](Mail& out) {
    std::vector<std::pair<Key, const Word*>> known;
    for (const Words& words : offers)
      for (std::size_t at = 0; at < words.size(); at += 3 + width)
        known.emplace_back(Key{words[at], words[at + 1], words[at + 2]}, words.data() + at + 3);
    const auto key_of = &std::pair<Key, const Word*>::first;
    std::ranges::sort(known, {}, key_of);
    read_each(questions, [&](int rank, Reader& in) {
      const Key key = read_key(in);
      const auto found = std::ranges::lower_bound(known, key, {}, key_of);
      for (std::size_t k = 0; k < width; ++k)
        out[rank].push_back(found != known.end() && found->first == key ? found->second[k]
                                                                        : missing);
    });
  });
  Words result;
  comm.together([&] {
    ById<Reader> readers;
    for (const Words& answer : answers) readers.emplace_back(answer);
    result.reserve(width * wanted.size());
    for (const Key& key : wanted)
      for (std::size_t k = 0; k < width; ++k) result.push_back(readers[comm.home(key[0])].word());
    assert(are_used_up(readers));
  });
  return result;
}

std::vector<double> fetch_numbers(const Keys& offered, Row<const double> values, std::size_t width,
                                  const Keys& wanted, const Communicator& comm) {
  Words words(values.size());
  std::ranges::transform(values, words.begin(),
                         [](double value) { return std::bit_cast<Word>(value); });
  words = fetch(offered, words, width, wanted,
                std::bit_cast<Word>(std::numeric_limits<double>::quiet_NaN()), comm);
  std::vector<double> numbers(words.size());
  std::ranges::transform(words, numbers.begin(),
                         [](Word word) { return std::bit_cast<double>(word); });
  return numbers;
}

/// Each rank sorts one stretch of the ids, and starts from the total of the stretches before.
Words sums_in_order(const Words& ids, const Words& counts, const Communicator& comm) {
  assert(ids.size() == counts.size());
  const Word last = comm.max(ids.empty() ? 0 : std::ranges::max(ids));
  const Mail mail = comm.post([&](Mail& out) {
    for (std::size_t i = 0; i < ids.size(); ++i)
      put(out[rank_in_order(ids[i], last, comm)], ids[i], counts[i], i);
  });
  struct Entry {
    Word id;
    Word count;
    /// Its place in the sender's `ids`.
    Word index;
    int rank;
  };
  std::vector<Entry> entries;
  Word total = 0;
  comm.together([&] {
    read_each(mail, [&](int rank, Reader& in) {
      total += entries.emplace_back(Entry{in.word(), in.word(), in.word(), rank}).count;
    });
    std::ranges::sort(entries, {}, &Entry::id);
    assert(std::ranges::adjacent_find(entries, {}, &Entry::id) == entries.end());
  });
  Word next = comm.sum_before(total);
  const Mail answers = comm.post([&](Mail& out) {
    for (const auto& [id, count, index, rank] : entries)
      put(out[rank], index, std::exchange(next, next + count));
  });
  Words sums(ids.size());
  read_each(answers, [&](int, Reader& in) {
    Word& sum = sums[static_cast<std::size_t>(in.word())];
    sum = in.word();
  });
  return sums;
}

} // namespace faceplex::mpi
