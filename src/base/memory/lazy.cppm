/// Values computed on first use, once, safely from any thread.
export module faceplex.base.lazy;

import faceplex.std;

extern "C++" {
export namespace faceplex::detail {

/// One such value. If making it throws, the next call tries again.
template <class T>
class Lazy {
public:
  template <class Make>
  const T& get(const Make& make) const {
    if (const T* known = known_.load(std::memory_order_acquire)) return *known;
    const std::scoped_lock lock(mutex_);
    if (!value_) {
      // `new` lets `make` return a type that cannot be moved.
      value_.reset(new T(make())); // NOLINT(modernize-make-unique)
      known_.store(value_.get(), std::memory_order_release);
    }
    return *value_;
  }

private:
  mutable std::atomic<const T*> known_ = nullptr;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const T> value_;
};

/// Any number of such values, so that each layer can keep its own with an object of a lower one.
class Cache {
public:
  /// The result of the first call of `make` for this `name` and `key`. The name is a literal that
  /// one place in the library uses. An address would not do: a plug-in has its own copy of that
  /// place, and must find the tables that its host made.
  template <class Make>
  const std::invoke_result_t<Make>& get(std::string_view name, int key, const Make& make) const {
    using Value = std::invoke_result_t<Make>;
    const Entry* entry = find(name, key);
    if (entry == nullptr) entry = add(name, key, make_shared<Lazy<Value>>());
    return static_cast<const Lazy<Value>*>(entry->lazy.get())->get(make);
  }

private:
  struct Entry {
    std::string_view name;
    int key;
    std::shared_ptr<const void> lazy;
    std::unique_ptr<Entry> next;
  };

  inline const Entry* find(std::string_view name, int key) const noexcept {
    const Entry* entry = head_.load(std::memory_order_acquire);
    while (entry != nullptr && (entry->key != key || entry->name != name))
      entry = entry->next.get();
    return entry;
  }

  inline const Entry* add(std::string_view name, int key, std::shared_ptr<const void> lazy) const {
    const std::scoped_lock lock(mutex_);
    if (const Entry* added_meanwhile = find(name, key)) return added_meanwhile;
    auto entry = std::make_unique<Entry>(Entry{name, key, std::move(lazy), nullptr});
    entry->next = std::move(entries_);
    entries_ = std::move(entry);
    head_.store(entries_.get(), std::memory_order_release);
    return entries_.get();
  }

  mutable std::atomic<const Entry*> head_ = nullptr;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<Entry> entries_;
};

} // namespace faceplex::detail
}
