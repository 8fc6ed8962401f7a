/// The entry points of each format.
module faceplex.io:formats;

import faceplex;
import :input_file;

namespace faceplex::io {

Mesh read_msh(const InputFile& file);

} // namespace faceplex::io
