/// Handing out a computed list.
module;
#include <memory>
#include <utility>
#include <vector>

module faceplex:own;

import :views;

namespace faceplex::detail {

/// The values as a row that keeps them alive. Unlike a vector, it needs no header in the importer.
template <class T>
Owning<Row<const T>> own(std::vector<T> values) {
  const auto owner = std::make_shared<const std::vector<T>>(std::move(values));
  return {owner, Row<const T>(*owner)};
}

} // namespace faceplex::detail
