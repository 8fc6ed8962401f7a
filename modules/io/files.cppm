/// Mesh files.
module;
#include <filesystem>

export module faceplex.io:files;

import faceplex;

export namespace faceplex {

/// A file that cannot be opened, understood or written. `what()` names the file, the place in it
/// and the cause.
class FileError : public Error {
public:
  using Error::Error;
};

/// The mesh in a Gmsh MSH file, with the file's groups, periodic links and numbers. It is not
/// complexified. Throws `FileError`, or `MeshError` if the file holds a malformed mesh.
[[nodiscard]] Mesh read_mesh(const std::filesystem::path& path);

} // namespace faceplex
