/// The numbers in VTK's arrays. All are read as doubles, which hold every id exactly.
export module faceplex.io.vtk_numbers;

import faceplex.std;
import faceplex.io.scanner;

extern "C++" {
export namespace faceplex::io {

using Numbers = std::vector<double>;

struct NumberType {
  /// In upper case, as VTU and the legacy format call it.
  std::string_view xml_name;
  std::string_view legacy_name;
  std::size_t size;
  Numbers (*decode)(std::string_view bytes, bool swapped);
};

template <class T>
Numbers decode_numbers(std::string_view bytes, bool swapped) {
  Numbers numbers(bytes.size() / sizeof(T));
  for (std::size_t i = 0; i < numbers.size(); ++i)
    numbers[i] = static_cast<double>(load<T>(bytes.data() + (i * sizeof(T)), swapped));
  return numbers;
}

/// The type with either of its names, in upper case; null if there is none.
inline const NumberType* number_type(std::string_view name) {
  static const std::vector<NumberType> types{
      {"INT8", "CHAR", 1, decode_numbers<std::int8_t>},
      {"INT8", "SIGNED_CHAR", 1, decode_numbers<std::int8_t>},
      {"UINT8", "UNSIGNED_CHAR", 1, decode_numbers<std::uint8_t>},
      {"INT16", "SHORT", 2, decode_numbers<std::int16_t>},
      {"UINT16", "UNSIGNED_SHORT", 2, decode_numbers<std::uint16_t>},
      {"INT32", "INT", 4, decode_numbers<std::int32_t>},
      {"INT32", "VTKIDTYPE", 4, decode_numbers<std::int32_t>},
      {"UINT32", "UNSIGNED_INT", 4, decode_numbers<std::uint32_t>},
      {"INT64", "LONG", 8, decode_numbers<std::int64_t>},
      {"UINT64", "UNSIGNED_LONG", 8, decode_numbers<std::uint64_t>},
      {"FLOAT32", "FLOAT", 4, decode_numbers<float>},
      {"FLOAT64", "DOUBLE", 8, decode_numbers<double>}};
  // Version 5.1 of the legacy format also has the XML names, after this prefix.
  const std::string_view sized = name.starts_with("VTKTYPE") ? name.substr(7) : name;
  for (const NumberType& type : types)
    if (sized == type.xml_name || name == type.legacy_name) return &type;
  return nullptr;
}

/// The number as an integer, if it is one that a double holds exactly.
inline std::optional<std::int64_t> whole(double number) noexcept {
  if (!(std::abs(number) < 0x1p53)) return std::nullopt;
  const auto integer = static_cast<std::int64_t>(number);
  return static_cast<double>(integer) == number ? std::optional(integer) : std::nullopt;
}

/// The number as an index, if it is one below `size`.
inline std::optional<std::size_t> index_below(double number, std::size_t size) noexcept {
  if (!whole(number) || number < 0 || number >= static_cast<double>(size)) return std::nullopt;
  return static_cast<std::size_t>(number);
}

} // namespace faceplex::io
}
