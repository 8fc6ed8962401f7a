/// The *record* of a checkpoint: named lists of numbers, each a dataset in one HDF5 group.
///
/// An empty list is not stored. The group's attribute `digest` is the sum of a digest of each
/// list's name and values, so a list that is changed or lost is noticed.
export module faceplex.io.record;

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.hdf5_file;
import faceplex.io.number_array;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

class RecordWriter {
public:
  explicit RecordWriter(Hdf5Writer& out);

  void put(const std::string& name, const NumberArray& values);
  /// The values under `name`, and the length of each row under `name_sizes`.
  void put_rows(const std::string& name, const std::vector<Row<const Id>>& rows);
  /// The same for the bytes of some texts.
  void put_texts(const std::string& name, Row<const std::string> texts);
  /// The points are those of the file's grid, and so are only added to the digest.
  void share_points(const NumberArray& coordinates);
  void finish();

private:
  Hdf5Writer& out_;
  std::uint64_t digest_ = 0;
};

/// It loads all lists and checks their digest at once. Each list can be taken once.
class RecordReader {
public:
  RecordReader(const Hdf5File& file, Reading& reading);

  std::vector<Id> take_ids(const std::string& name);
  std::vector<std::int64_t> take_integers(const std::string& name);
  std::vector<double> take_numbers(const std::string& name);
  std::vector<std::vector<Id>> take_rows(const std::string& name);
  std::vector<std::string> take_texts(const std::string& name);
  std::vector<double> take_points() { return std::move(points_); }

  /// Throws `FileError`, which says that the file is damaged, unless it `holds`.
  void expect(bool holds, const std::string& name) const;

private:
  Reading& reading_;
  std::map<std::string, std::vector<Id>> ids_;
  std::map<std::string, std::vector<std::int64_t>> integers_;
  std::map<std::string, std::vector<double>> numbers_;
  std::vector<double> points_;
};

void put_links(RecordWriter& out, const std::string& name, Row<const PeriodicLink> links);
std::vector<PeriodicLink> take_links(RecordReader& in, const std::string& name);

/// All of a mesh but its points, in lists whose names start with `name`.
void put_mesh(RecordWriter& out, const std::string& name, const Mesh& mesh);
Mesh take_mesh(RecordReader& in, const std::string& name, const std::vector<double>& coordinates);

Checkpoint checkpoint_in(const Hdf5File& file, Reading& reading);

} // namespace faceplex::io
}
