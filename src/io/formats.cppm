/// The entry points of each format.
module;
#include <vector>

module faceplex.io:formats;

import faceplex;
import :files;
import :input_file;
import :output_file;

namespace faceplex::io {

Mesh read_msh(const InputFile& file, const ReadOptions& options);
Mesh read_vtu(const InputFile& file, const ReadOptions& options);
Mesh read_legacy_vtk(const InputFile& file, const ReadOptions& options);
Mesh read_abaqus(const InputFile& file, const ReadOptions& options);

/// The dimensions to write, ascending.
using Dimensions = std::vector<int>;

void write_msh(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options);
void write_vtu(OutputFile& file, const Mesh& mesh, const Dimensions& dims,
               const WriteOptions& options);

} // namespace faceplex::io
