#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io.input_file;
import faceplex.io.lattice;
import faceplex.io.mesh_builder;
import faceplex.io.msh_blocks;
import faceplex.io.msh_values;
import faceplex.io.number_index;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

bool is_native(const MshValues& in) {
  return in.binary && in.version == MshVersion::v41 && in.size_bytes == 8 && !in.swapped;
}

/// Calls `read(records, first, size)` for stretches of the `count` records in `bytes` that fit the
/// cache, until it returns less than `size`. Returns the sum of what it returned.
template <class Read>
std::size_t read_stretches(const InputFile& file, std::string_view bytes, std::size_t record_size,
                           std::size_t count, const Read& read) {
  assert(record_size > 0 && count <= bytes.size() / record_size);
  const std::size_t stretch = 1 + ((std::size_t{1} << 18U) / record_size);
  std::string room;
  for (std::size_t first = 0; first < count; first += stretch) {
    const std::size_t size = std::min(stretch, count - first);
    const char* const records =
        file.fetch(bytes.substr(first * record_size, size * record_size), room);
    if (const std::size_t done = read(records, first, size); done < size) return first + done;
  }
  return count;
}

/// Stops before the first element with a node whose number is not in `ids`. `Size` is the number
/// of nodes if they are in the order of their space, or else 0. An unknown number has the id -1, so
/// one test of all the ids' bits finds it.
template <std::size_t Size>
std::size_t decode_elements(const char* record, std::size_t count, Row<const Id> to_space,
                            Row<const Id> ids, Id* nodes, std::int64_t* numbers) {
  const std::size_t size = Size > 0 ? Size : to_space.size();
  assert(size == to_space.size());
  for (std::size_t i = 0; i < count; ++i, record += 8 * (size + 1), nodes += size) {
    numbers[i] = load<std::int64_t>(record, false);
    Id all_bits = 0;
    for (std::size_t k = 0; k < size; ++k) {
      const auto number = load<std::uint64_t>(record + (8 * (k + 1)), false);
      if (number >= ids.size()) return i;
      all_bits |= (Size > 0 ? nodes[k] : nodes[to_space[k]]) = ids[number];
    }
    if (all_bits < 0) return i;
  }
  return count;
}

std::size_t read_binary_elements(MshValues& in, const InputFile& file, Row<const Id> ids,
                                 Row<const Id> to_space, const NewFaces& faces, std::size_t count) {
  const std::size_t in_order = std::ranges::is_sorted(to_space) ? to_space.size() : 0;
  const auto decode = in_order == 4   ? decode_elements<4>
                      : in_order == 8 ? decode_elements<8>
                                      : decode_elements<0>;
  const std::size_t record_size = 8 * (to_space.size() + 1);
  const std::size_t done = read_stretches(
      file, in.rest(), record_size, std::min(count, in.rest().size() / record_size),
      [&](const char* records, std::size_t first, std::size_t size) {
        return decode(records, size, to_space, ids, faces.nodes + (first * to_space.size()),
                      faces.numbers + first);
      });
  in.bytes(done * record_size);
  return done;
}

} // namespace

bool read_plain_nodes(MshValues& in, const InputFile& file, std::size_t count, NumberIndex& nodes,
                      MeshBuilder& mesh) {
  constexpr std::size_t least_count = 64;
  const std::string_view bytes = in.rest();
  if (!is_native(in) || count < least_count || count > bytes.size() / (8 + sizeof(Point)))
    return false;
  const auto lowest = load<std::uint64_t>(&bytes.front(), false);
  const auto count_in_turn = [lowest](const char* numbers, std::size_t first, std::size_t size) {
    std::uint64_t differences = 0;
    for (std::size_t i = 0; i < size; ++i)
      differences |= load<std::uint64_t>(numbers + (8 * i), false) ^ (lowest + first + i);
    return differences == 0 ? size : 0;
  };
  const std::size_t start = mesh.points.size();
  if (read_stretches(file, bytes, 8, count, count_in_turn) < count ||
      !nodes.add_run(static_cast<std::int64_t>(lowest), static_cast<Id>(start), count))
    return false;

  assert(mesh.node_numbers.size() == start);
  mesh.node_numbers.resize(start + count);
  std::iota(mesh.node_numbers.data() + start, mesh.node_numbers.data() + start + count,
            static_cast<std::int64_t>(lowest));
  read_stretches(file, bytes.substr(8 * count), sizeof(Point), count,
                 [&](const char* points, std::size_t first, std::size_t size) {
                   mesh.points.resize(start + first + size);
                   std::memcpy(mesh.points[start + first].data(), points, size * sizeof(Point));
                   return size;
                 });
  in.bytes(count * (8 + sizeof(Point)));
  return true;
}

std::size_t read_plain_elements(MshValues& in, const InputFile& file, const NumberIndex& nodes,
                                const ElementType& type, const NewFaces& faces, std::size_t count) {
  const Row<const Id> to_space = type.to_space;
  if (in.binary)
    return is_native(in)
               ? read_binary_elements(in, file, nodes.by_small_number(), to_space, faces, count)
               : 0;
  const std::string_view rest = in.rest();
  const char* done = rest.begin();
  std::size_t i = 0;
  for (; i < count; ++i) {
    PlainValues values{done, rest.end()};
    faces.numbers[i] = values.digits();
    Id* const row = faces.nodes + (i * to_space.size());
    Id all_bits = 0;
    for (const Id local : to_space) all_bits |= row[local] = nodes.find(values.digits_in_line());
    if (values.failed || all_bits < 0 || !values.at_line_end()) break;
    done = values.at;
  }
  in.bytes(static_cast<std::size_t>(done - rest.begin()));
  return i;
}

} // namespace faceplex::io
