// What is handed out must work for an importer that includes no header.
import faceplex;

namespace fp = faceplex;

extern "C" int count_without_headers() {
  const fp::Mesh mesh =
      fp::with_periodic_facets(fp::cartesian_mesh({0, 1, 0, 1}, {2, 1}), "xmax", "xmin",
                               [](const fp::Point& p) { return p + fp::Point{1, 0, 0}; });
  int count = 0;
  const auto add = [&](const auto& range) {
    for ([[maybe_unused]] const auto& element : range) ++count;
  };
  add(fp::boundary(mesh, [](fp::Face cell) { return id(cell) == 0; }));
  add(fp::interface_between(mesh, {0}, {1}));
  add(fp::closure(mesh, 1, "ymin").faces[0]);
  add(fp::connected_components(fp::topology(mesh)).labels);
  add(fp::parent_nodes(fp::submesh(mesh, 1, fp::skeleton(mesh))));
  add(fp::diagnose(mesh).faults);
  return count;
}
