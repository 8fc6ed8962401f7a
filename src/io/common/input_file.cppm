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

private:
  void load();
  void undo_encoding();
  void keep(std::string bytes);

  std::string name_;
  std::shared_ptr<const void> storage_;
  std::string_view contents_;
};

} // namespace faceplex::io
}
