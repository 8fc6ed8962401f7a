/// netCDF files. Without the library, opening one throws.
export module faceplex.io.netcdf_file;

import faceplex.std;
import faceplex;
import faceplex.io.hdf5_file;
import faceplex.io.number_array;
import faceplex.io.output_file;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

/// Errors name the file, and what is read is taken from the allowance first.
class NetcdfFile {
public:
  NetcdfFile() = default;
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  virtual ~NetcdfFile() = default;

  /// 0 if there is no such dimension.
  [[nodiscard]] virtual std::size_t dimension(const std::string& name) const = 0;
  [[nodiscard]] virtual bool has(const std::string& variable) const = 0;
  [[nodiscard]] virtual Extents extents(const std::string& variable) const = 0;

  /// The values whose first indices are `at`. It throws unless there are `count`.
  [[nodiscard]] virtual std::vector<double> numbers(const std::string& variable, std::size_t count,
                                                    const Extents& at = {}) const = 0;
  [[nodiscard]] virtual std::vector<std::int64_t> integers(const std::string& variable,
                                                           std::size_t count) const = 0;
  [[nodiscard]] virtual std::vector<Id> ids(const std::string& variable,
                                            std::size_t count) const = 0;
  /// A name for each row of characters, or for each of `count` if there is no such variable.
  [[nodiscard]] virtual std::vector<std::string> names(const std::string& variable,
                                                       std::size_t count) const = 0;
  /// Empty if the variable has no such text.
  [[nodiscard]] virtual std::string attribute(const std::string& variable,
                                              const char* name) const = 0;
};

std::unique_ptr<NetcdfFile> open_netcdf(Reading& reading);

/// Throws unless a classic file is as long as its header says. The library would read zeros.
void check_classic_netcdf(Reading& reading);

/// All that a new file holds.
struct NetcdfContents {
  using Names = std::vector<std::string>;

  struct Variable {
    std::string name;
    Names dimensions;
    /// Numbers and what keeps them alive, or else names.
    std::optional<NumberArray> numbers;
    std::shared_ptr<const void> storage;
    Names names{};
    std::map<std::string, std::string> attributes{};
  };

  /// A length of 0 is the dimension without a limit, which gets one record or none.
  std::vector<std::pair<std::string, std::size_t>> dimensions;
  std::deque<Variable> variables;
  std::map<std::string, int> integer_attributes;
  std::map<std::string, float> real_attributes;
  std::map<std::string, std::string> text_attributes;

  template <class T>
  inline Variable& add(std::string name, Names axes, std::vector<T> values) {
    const auto kept = make_shared<const std::vector<T>>(std::move(values));
    return variables.emplace_back(
        Variable{std::move(name), std::move(axes), NumberArray(*kept), kept});
  }
};

/// Writes the format with 64-bit offsets, which every reader takes.
void write_netcdf(OutputFile& file, const NetcdfContents& contents);

} // namespace faceplex::io
}
