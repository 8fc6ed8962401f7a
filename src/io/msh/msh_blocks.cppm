/// Quick readers for blocks of nodes and elements as Gmsh writes them today. They leave whatever is
/// unusual or faulty to the reader that takes one value at a time.
export module faceplex.io.msh_blocks;

import faceplex.std;
import faceplex;
import faceplex.io.input_file;
import faceplex.io.lattice;
import faceplex.io.mesh_builder;
import faceplex.io.msh_values;
import faceplex.io.number_index;

extern "C++" {
export namespace faceplex::io {

/// Reads a long binary block of nodes whose numbers follow each other, or else nothing, and tells
/// which.
bool read_plain_nodes(MshValues& in, const InputFile& file, std::size_t count, NumberIndex& nodes,
                      MeshBuilder& mesh);

/// Reads up to `count` elements into `faces`, and returns how many.
std::size_t read_plain_elements(MshValues& in, const InputFile& file, const NumberIndex& nodes,
                                const ElementType& type, const NewFaces& faces, std::size_t count);

} // namespace faceplex::io
}
