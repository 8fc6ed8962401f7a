import faceplex.std;
import faceplex;
import faceplex.io.digest;
import faceplex.io.hdf5_file;
import faceplex.io.number_array;
import faceplex.io.reading;
import faceplex.io.record;
import faceplex.io.text;
import faceplex.io.vtkhdf_output;

namespace faceplex::io {
namespace {

constexpr double record_version = 1;
constexpr const char* points_path = "/VTKHDF/Points";

/// A dataset's name starts with the kind of its values: "i_", "l_" or "d_".
char letter_of(NumberKind kind) {
  return kind == NumberKind::float64 ? 'd' : kind == NumberKind::int64 ? 'l' : 'i';
}

std::uint64_t digest_of_list(const std::string& name, const NumberArray& values) {
  std::uint64_t digest = digest_of(std::vector<std::uint8_t>(name.begin(), name.end()));
  values.as_row([&](auto row) { digest = digest_of(row, digest); });
  return digest;
}

} // namespace

RecordWriter::RecordWriter(Hdf5Writer& out) : out_(out) {
  out_.add_group(vtkhdf::checkpoint);
  out_.add_attribute(vtkhdf::checkpoint, "version", std::array{record_version});
}

void RecordWriter::put(const std::string& name, const NumberArray& values) {
  if (values.size == 0) return;
  const std::string stored = message(letter_of(values.kind), '_', name);
  out_.add_dataset(message(vtkhdf::checkpoint, '/', stored), values);
  digest_ += digest_of_list(stored, values);
}

void RecordWriter::put_rows(const std::string& name, const std::vector<Row<const Id>>& rows) {
  std::vector<Id> values;
  std::vector<Id> sizes;
  for (const Row<const Id> row : rows) {
    values.insert(values.end(), row.begin(), row.end());
    sizes.push_back(static_cast<Id>(row.size()));
  }
  put(name, values);
  put(name + "_sizes", sizes);
}

void RecordWriter::put_texts(const std::string& name, Row<const std::string> texts) {
  std::vector<std::uint8_t> bytes;
  std::vector<Id> sizes;
  for (const std::string& text : texts) {
    bytes.insert(bytes.end(), text.begin(), text.end());
    sizes.push_back(static_cast<Id>(text.size()));
  }
  put(name, bytes);
  put(name + "_sizes", sizes);
}

void RecordWriter::share_points(const NumberArray& coordinates) {
  digest_ += digest_of_list(points_path, coordinates);
}

void RecordWriter::finish() {
  out_.add_text_attribute(vtkhdf::checkpoint, "digest", std::to_string(digest_));
}

RecordReader::RecordReader(const Hdf5File& file, Reading& reading) : reading_(reading) {
  if (!file.has(vtkhdf::checkpoint))
    reading.fail("this HDF5 file is no checkpoint, or is damaged; read_mesh reads a mesh");
  const std::vector<double> version = file.attribute(vtkhdf::checkpoint, "version");
  expect(version.size() == 1 && version[0] >= 1, "version");
  if (version[0] > record_version)
    reading.fail("the checkpoint has version ", version[0], ", which takes a later faceplex");
  points_ = file.numbers(points_path);
  std::uint64_t digest = digest_of_list(points_path, points_);
  for (const std::string& stored : file.children(vtkhdf::checkpoint)) {
    const std::string path = message(vtkhdf::checkpoint, '/', stored);
    const std::string name = stored.substr(std::min<std::size_t>(stored.size(), 2));
    if (stored.starts_with("d_")) {
      digest += digest_of_list(stored, numbers_[name] = file.numbers(path));
    } else if (stored.starts_with("l_")) {
      digest += digest_of_list(stored, integers_[name] = file.integers(path));
    } else {
      digest += digest_of_list(stored, ids_[name] = file.ids(path));
    }
  }
  if (std::to_string(digest) != file.text_attribute(vtkhdf::checkpoint, "digest"))
    reading.fail("the checkpoint is damaged: its numbers are not those that were written");
}

void RecordReader::expect(bool holds, const std::string& name) const {
  if (!holds) reading_.fail("the checkpoint is damaged: ", quote(name), " is malformed");
}

std::vector<Id> RecordReader::take_ids(const std::string& name) { return std::move(ids_[name]); }

std::vector<std::int64_t> RecordReader::take_integers(const std::string& name) {
  return std::move(integers_[name]);
}

std::vector<double> RecordReader::take_numbers(const std::string& name) {
  return std::move(numbers_[name]);
}

std::vector<std::vector<Id>> RecordReader::take_rows(const std::string& name) {
  const std::vector<Id> values = take_ids(name);
  std::vector<std::vector<Id>> rows;
  auto at = values.begin();
  for (const Id size : take_ids(name + "_sizes")) {
    expect(size >= 0 && size <= values.end() - at, name);
    rows.emplace_back(at, at + size);
    at += size;
  }
  return rows;
}

std::vector<std::string> RecordReader::take_texts(const std::string& name) {
  std::vector<std::string> texts;
  for (const std::vector<Id>& row : take_rows(name)) {
    std::string& text = texts.emplace_back();
    for (const Id byte : row) text += static_cast<char>(byte);
  }
  return texts;
}

} // namespace faceplex::io
