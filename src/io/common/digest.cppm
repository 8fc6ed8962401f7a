/// Digests that files hold. They are the same on every machine, and must never change.
export module faceplex.io.digest;

import faceplex.std;

extern "C++" {
export namespace faceplex::io {

/// A step of SplitMix64.
constexpr std::uint64_t scrambled(std::uint64_t bits) noexcept {
  bits += 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

/// Of some numbers in their order, after those whose digest is `before`. Each number is scrambled
/// with its place, so no step waits for the one before.
template <std::ranges::input_range Range>
std::uint64_t digest_of(const Range& values, std::uint64_t before = 0) noexcept {
  std::uint64_t sum = 0;
  for (const auto value : values) {
    before += 0xD1342543DE82EF95U;
    if constexpr (std::floating_point<std::ranges::range_value_t<Range>>) {
      sum += scrambled(before ^ std::bit_cast<std::uint64_t>(value));
    } else {
      sum += scrambled(before ^ static_cast<std::uint64_t>(value));
    }
  }
  return scrambled(sum + before);
}

} // namespace faceplex::io
}
