/// How every format keeps the hanging nodes: as an array of three whole numbers for each node.
///
///     label  end  end    a hanging node, with the labels of the ends of its edge
///     label  -2   seal   the first node that does not hang
///     label  -1   -1     any other
///
/// A node's label is its id when it is written, and follows it if another program renumbers the
/// nodes along with their values. The seal is a digest of the cells' corners and of the hanging
/// nodes, all by their labels and in no order. So it fails once a program has cut or dropped cells,
/// or has put the values on other nodes. Files hold the digest, so it must never change.
export module faceplex.io.hanging_array;

import faceplex.std;
import faceplex;
import faceplex.io.output_file;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

inline constexpr const char* hanging_array_name = "faceplex:hanging_nodes";
inline constexpr std::size_t hanging_array_width = 3;

/// The array for a file whose cells are the faces of dimension `top`; empty if it needs none.
std::vector<Id> hanging_array(const OutputName& file, const Mesh& mesh, int top);

/// Takes that array out of `reading`, and gives the mesh its hanging nodes. If it does not fit the
/// mesh, there is a note instead.
Mesh with_hanging_nodes_read(const Mesh& mesh, Reading& reading);

} // namespace faceplex::io
}
