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

/// Names a value of a `Cache`, and fixes its type. Each is a constant beside the code that uses it:
///
///     constexpr CacheKey<Stored<Id>> key;
///     return mesh.cache.get(key, {dim}, [&] { return build(dim); });
///
/// A key goes by the file and line where it is declared, so no two can clash. An address would not
/// do: a plug-in has its own copy of the key, and must find the tables that its host made.
template <class Value>
struct CacheKey {
  std::string_view file;
  int line;

  constexpr explicit CacheKey(const char* path = __builtin_FILE(), int at = __builtin_LINE())
      : file(path), line(at) {
    // Two builds of the library may lie in different folders.
    if (const std::size_t root = file.rfind("src/"); root < file.size()) file.remove_prefix(root);
  }
};

/// Any number of lazy values, so that each layer can keep its own with an object of a lower one.
/// The entries form a list that grows at its head only, and so is searched without a lock.
class Cache {
public:
  /// What tells apart the values of one key, such as their dimensions.
  using Variant = std::array<int, 3>;

  /// The result of the first call of `make` for this key and variant.
  template <class Value, class Make>
    requires std::same_as<std::invoke_result_t<Make>, Value>
  const Value& get(const CacheKey<Value>& key, const Variant& variant, const Make& make) const {
    const Name name{key.line, variant, key.file};
    const Entry* entry = find(name);
    if (entry == nullptr) entry = add(std::unique_ptr<Entry>(new EntryOf<Value>(name)));
    // Only this key has that name, so only this line made the entry.
    return static_cast<const EntryOf<Value>*>(entry)->lazy.get(make);
  }

private:
  struct Name {
    int line;
    Variant variant;
    std::string_view file;
  };

  struct Entry {
    Name name;
    std::unique_ptr<Entry> next;

    inline explicit Entry(const Name& own) : name(own) {}
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;
    inline virtual ~Entry() = default;
  };

  template <class Value>
  struct EntryOf final : Entry {
    inline explicit EntryOf(const Name& own) : Entry(own) {}
    Lazy<Value> lazy;
  };

  inline const Entry* find(const Name& name) const noexcept {
    const Entry* entry = head_.load(std::memory_order_acquire);
    while (entry != nullptr &&
           (entry->name.line != name.line || entry->name.variant != name.variant ||
            entry->name.file != name.file))
      entry = entry->next.get();
    return entry;
  }

  inline const Entry* add(std::unique_ptr<Entry> entry) const {
    const std::scoped_lock lock(mutex_);
    if (const Entry* added_meanwhile = find(entry->name)) return added_meanwhile;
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
