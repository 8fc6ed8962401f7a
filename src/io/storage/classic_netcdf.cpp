/// Walks through the header of a classic netCDF file, to see that the file holds what it announces.
import faceplex.std;
import faceplex;
import faceplex.io.netcdf_file;
import faceplex.io.reading;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

class Header {
public:
  explicit Header(const Reading& reading)
      : in_(reading.file), size_(reading.file.contents().size()) {
    in_.set_binary();
    version_ = in_.bytes(4)[3];
  }

  void check() {
    const double records = count();
    std::vector<double> lengths;
    for (std::size_t left = list(); left > 0; --left) {
      name();
      lengths.push_back(count());
    }
    skip_attributes();
    double record_size = 0;
    double records_start = 0;
    std::size_t in_records = 0;
    for (std::size_t left = list(); left > 0; --left) {
      const std::string_view variable = name();
      double size = 1;
      bool has_records = false;
      for (std::size_t axes = items(); axes > 0; --axes) {
        const double axis = count();
        if (axis >= static_cast<double>(lengths.size()))
          in_.fail("the variable ", quote(variable), " names no dimension");
        const double length = lengths[static_cast<std::size_t>(axis)];
        has_records = has_records || length == 0;
        size *= std::max(length, 1.0);
      }
      skip_attributes();
      size *= type_size();
      count();
      const double start = number(version_ == 1 ? 4 : 8);
      if (!has_records) expect_room(start + size, message("the variable ", quote(variable)));
      if (has_records && in_records++ == 0) records_start = start;
      if (has_records) record_size += 4 * std::ceil(size / 4);
    }
    // A lone variable's records are not padded, and a stream does not say how many there are.
    if (records > 0 && in_records > 0 && records != 0xFFFF'FFFF)
      expect_room(records_start + (records * (record_size - (in_records == 1 ? 3 : 0))) - 3,
                  "its time steps");
  }

private:
  double number(std::size_t width) {
    const bool swapped = std::endian::native == std::endian::little;
    return width == 4 ? load<std::uint32_t>(in_.bytes(4), swapped)
                      : static_cast<double>(load<std::uint64_t>(in_.bytes(8), swapped));
  }

  double count() { return number(version_ == 5 ? 8 : 4); }

  /// A count of things that each take a byte or more of the header.
  std::size_t items() {
    const double value = count();
    if (value > static_cast<double>(in_.rest().size()))
      in_.fail_at_end(message(value, " items are announced"));
    return static_cast<std::size_t>(value);
  }

  std::size_t list() {
    number(4);
    return items();
  }

  std::string_view padded(std::size_t size) { return {in_.bytes((size + 3) / 4 * 4), size}; }

  std::string_view name() {
    const std::string_view text = padded(items());
    if (text.size() > 256) in_.fail("a name has ", text.size(), " bytes, expected at most 256");
    return text;
  }

  double type_size() {
    constexpr std::array<double, 12> sizes{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const double type = number(4);
    if (type < 1 || type > 11) in_.fail("there is no netCDF type ", type);
    return sizes[static_cast<std::size_t>(type)];
  }

  void skip_attributes() {
    for (std::size_t left = list(); left > 0; --left) {
      name();
      const auto width = static_cast<std::size_t>(type_size());
      padded(width * items());
    }
  }

  void expect_room(double end, const std::string& what) const {
    if (end > static_cast<double>(size_))
      in_.fail_at(in_.rest().end(),
                  message("the file is cut short: it needs ", end, " bytes for ", what));
  }

  Scanner in_;
  std::size_t size_;
  char version_;
};

} // namespace

void check_classic_netcdf(Reading& reading) { Header(reading).check(); }

} // namespace faceplex::io
