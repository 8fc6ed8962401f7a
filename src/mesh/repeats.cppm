/// Finding a node that a face lists twice.
export module faceplex.mesh.repeats;

import faceplex.std;
import faceplex.mesh;

extern "C++" {
export namespace faceplex::detail {

/// The lowest node that is listed twice, or -1.
Id repeated_node(Row<const Id> nodes);

/// Compares the nodes with each of their rotations, a form that the compiler vectorises.
template <int Size>
inline bool has_repeats(const Id* nodes) noexcept {
  bool repeats = false;
#pragma GCC unroll 8
  for (int shift = 1; shift <= Size / 2; ++shift)
#pragma GCC unroll 8
    for (int i = 0; i < Size; ++i) repeats |= nodes[i] == nodes[(i + shift) % Size];
  return repeats;
}

/// Whether a node is listed twice. Comparing every pair beats sorting for a cell of ordinary size.
inline bool has_repeats(Row<const Id> nodes) {
  switch (nodes.size()) {
  case 2: return has_repeats<2>(nodes.data());
  case 3: return has_repeats<3>(nodes.data());
  case 4: return has_repeats<4>(nodes.data());
  case 5: return has_repeats<5>(nodes.data());
  case 6: return has_repeats<6>(nodes.data());
  case 8: return has_repeats<8>(nodes.data());
  default: break;
  }
  if (nodes.size() > 64) return repeated_node(nodes) >= 0;
  std::size_t equal = 0;
  for (const Id a : nodes)
    for (const Id b : nodes) equal += a == b ? 1 : 0;
  return equal > nodes.size();
}

/// Whether all `nodes` are from 0 up to `num_nodes`, and no row of `row_size` of them repeats one
/// of its first `num_corners`.
bool are_sound_rows(Row<const Id> nodes, std::size_t row_size, std::size_t num_corners,
                    std::size_t num_nodes);

} // namespace faceplex::detail
}
