/// The one place where files are read and their encoding is undone.
export module faceplex.io.input_file;

import faceplex.std;

extern "C++" {
export namespace faceplex::io {

/// A file's contents, without a byte-order mark, and converted if they were UTF-16 or UTF-32.
class InputFile {
public:
  /// What becomes of a folder.
  enum class Folder : bool { is_refused, is_empty };

  explicit InputFile(const std::filesystem::path& path, Folder folder = Folder::is_refused);

  /// Contents that have been unpacked.
  InputFile(std::string name, std::string bytes);

  [[nodiscard]] const std::string& name() const noexcept { return name_; }
  [[nodiscard]] std::string_view contents() const noexcept { return contents_; }

  /// A part of the contents, which is copied to `room` if the file is mapped. For one pass over
  /// many megabytes, that is faster than touching each of their pages.
  [[nodiscard]] const char* fetch(std::string_view part, std::string& room) const;

private:
  void load();
  void undo_encoding();
  void keep(std::string bytes);

  std::string name_;
  std::shared_ptr<const void> storage_;
  std::string_view contents_;
  /// Open while the file is mapped at `storage_`, and else -1.
  int descriptor_ = -1;
};

} // namespace faceplex::io
}
