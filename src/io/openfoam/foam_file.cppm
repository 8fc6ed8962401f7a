/// One file of an OpenFOAM mesh: a header and lists, as text or binary, maybe packed with gzip.
export module faceplex.io.foam_file;

import faceplex.std;
import faceplex;
import faceplex.io.input_file;
import faceplex.io.reading;
import faceplex.io.text;

extern "C++" {
export namespace faceplex::io {

/// A patch or a zone.
struct FoamEntry {
  std::string name;
  /// The first word of each of its settings, and those that are lists of labels.
  std::map<std::string, std::string> words{};
  std::map<std::string, std::vector<Id>> lists{};
};

class FoamFile {
public:
  /// Opens `name`, or else `name`.gz, and reads the header.
  FoamFile(const std::filesystem::path& folder, const std::string& name, Reading& reading);

  static bool exists(const std::filesystem::path& folder, const std::string& name);

  std::vector<Id> labels();
  std::vector<Point> points();
  JaggedArray<Id> faces();
  std::vector<FoamEntry> entries();

private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    fail_with(message(parts...));
  }
  [[noreturn]] void fail_with(const std::string& cause) const;

  void read_header();
  /// The next character that is no blank and in no comment; 0 at the end.
  char peek();
  char skip_blanks_and_comments();
  bool accept(char c);
  void expect(char c);
  std::string_view word();
  Id label();
  double scalar();
  std::size_t list_size();
  std::string_view binary_list(std::size_t count, std::size_t size);
  void add_labels(std::vector<Id>& values);
  void read_settings(FoamEntry& entry);
  void read_setting(const std::string& key, FoamEntry& entry);

  Reading& reading_;
  InputFile file_;
  const char* at_;
  const char* end_;
  std::string class_;
  bool is_binary_ = false;
  bool is_swapped_ = false;
  std::size_t label_size_ = 4;
  std::size_t scalar_size_ = 8;
};

} // namespace faceplex::io
}
