/// Exchanging the values of ghosts, at once or in two halves.
export module faceplex.mpi:exchange;

import faceplex.std;
import faceplex;
import :numbering;

extern "C++" {
export namespace faceplex {

/// An array whose values can be sent as bytes, and changed in place.
template <class Range>
concept ExchangeableRange =
    std::ranges::contiguous_range<Range> && std::ranges::sized_range<Range> &&
    std::is_trivially_copyable_v<std::ranges::range_value_t<Range>> &&
    std::ranges::output_range<Range, std::ranges::range_value_t<Range>>;

} // namespace faceplex

export namespace faceplex::mpi {

struct RawValues {
  void* data;
  std::size_t size;
  std::size_t value_bytes;
  int num_components;
};

/// The values that came from other ranks: entry `i` of `bytes` is for the local id `ids[i]`.
struct Contributions {
  Row<const Id> ids;
  std::vector<std::byte> bytes;
};

using Apply = std::function<void(const Contributions&)>;

struct PendingExchange;

enum class Direction : bool { to_ghosts, to_owners };

/// Throws on all ranks unless all have fitting values, of one size, to go one way.
void check_exchange(const Numbering& numbering, const RawValues& values, Direction direction);

/// Without `apply`, what comes takes the place of the values.
std::shared_ptr<PendingExchange> start_exchange(const Numbering& numbering, const RawValues& values,
                                                Direction direction, Apply apply);

template <class Range>
RawValues raw_values(Range& values, int num_components) {
  return {std::ranges::data(values), static_cast<std::size_t>(std::ranges::size(values)),
          sizeof(std::ranges::range_value_t<Range>), num_components};
}

} // namespace faceplex::mpi

export namespace faceplex {

/// An exchange that has been started. If it is dropped unfinished, it waits for its messages and
/// changes nothing.
class GhostExchange {
public:
  explicit GhostExchange(std::shared_ptr<mpi::PendingExchange> pending) noexcept;
  GhostExchange(GhostExchange&&) noexcept;
  GhostExchange& operator=(GhostExchange&&) noexcept;
  ~GhostExchange();

private:
  friend void finish(GhostExchange& exchange);

  std::shared_ptr<mpi::PendingExchange> pending_;
};

/// Waits for the neighbours, and changes the values. A second call does nothing. Throws
/// `ArgumentError` if the values did not fit, here or on a rank that was to send some.
void finish(GhostExchange& exchange);

/// Collective: sends the values for `update_ghosts` to the neighbours alone. They may be read and
/// written until `finish`, but must stay where they are.
template <ExchangeableRange Values>
[[nodiscard]] GhostExchange start_update_ghosts(const Numbering& numbering, Values& values,
                                                int num_components = 1) {
  return GhostExchange(mpi::start_exchange(numbering, mpi::raw_values(values, num_components),
                                           mpi::Direction::to_ghosts, {}));
}

/// Collective: the same for `accumulate_ghosts`.
template <ExchangeableRange Values,
          std::invocable<std::ranges::range_value_t<Values>, std::ranges::range_value_t<Values>>
              Combine = std::plus<>>
[[nodiscard]] GhostExchange start_accumulate_ghosts(const Numbering& numbering, Values& values,
                                                    int num_components = 1, Combine combine = {}) {
  using Value = std::ranges::range_value_t<Values>;
  const auto apply =
      [data = std::ranges::data(values), num_components,
       kept = make_shared<Combine>(std::move(combine))](const mpi::Contributions& received) {
        const std::byte* next = received.bytes.data();
        for (const Id index : received.ids)
          for (int component = 0; component < num_components; ++component, next += sizeof(Value)) {
            Value& own = data[(std::ptrdiff_t{index} * num_components) + component];
            Value theirs = own;
            std::memcpy(&theirs, next, sizeof(Value));
            own = static_cast<Value>((*kept)(own, theirs));
          }
      };
  return GhostExchange(mpi::start_exchange(numbering, mpi::raw_values(values, num_components),
                                           mpi::Direction::to_owners, apply));
}

/// Collective: gives each ghost the values of its owner. Those of local id `i` start at
/// `values[i * num_components]`. Throws `ArgumentError` for an array of another size.
template <ExchangeableRange Values>
void update_ghosts(const Numbering& numbering, Values&& values, int num_components = 1) {
  mpi::check_exchange(numbering, mpi::raw_values(values, num_components),
                      mpi::Direction::to_ghosts);
  GhostExchange exchange = start_update_ghosts(numbering, values, num_components);
  finish(exchange);
}

/// Collective: sets each owned value to `combine(value, ghost's value)`, for its ghosts by
/// ascending rank. The ghosts stay as they are.
template <ExchangeableRange Values,
          std::invocable<std::ranges::range_value_t<Values>, std::ranges::range_value_t<Values>>
              Combine = std::plus<>>
void accumulate_ghosts(const Numbering& numbering, Values&& values, int num_components = 1,
                       Combine combine = {}) {
  mpi::check_exchange(numbering, mpi::raw_values(values, num_components),
                      mpi::Direction::to_owners);
  GhostExchange exchange =
      start_accumulate_ghosts(numbering, values, num_components, std::move(combine));
  finish(exchange);
}

} // namespace faceplex
}
