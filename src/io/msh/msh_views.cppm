/// Gmsh's views, which hold arrays and, under a name of their own, node groups.
export module faceplex.io.msh_views;

import faceplex.std;
import faceplex;
import faceplex.io.msh_values;
import faceplex.io.reading;

extern "C++" {
export namespace faceplex::io {

struct ViewSection {
  /// "NodeData", "ElementData" or "ElementNodeData".
  std::string kind;
  MshValues start;
};

/// The mesh with its node groups. A view that cannot be read is left out with a note.
Mesh read_views(const std::vector<ViewSection>& sections, const Mesh& mesh, Reading& reading);

} // namespace faceplex::io
}
