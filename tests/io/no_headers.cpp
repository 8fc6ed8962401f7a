/// The file functions work for an importer that includes no header. This only has to compile and
/// link.
import faceplex;
import faceplex.io;

void use_files_without_headers() {
  const auto mesh = faceplex::read_mesh("in.vtu", {.group_arrays = {"material"}});
  faceplex::write_mesh("out.vtu", mesh, {.dimensions = {2}, .face_arrays = {{2, "u", {1.0}}}});
  faceplex::draw_mesh("out.svg", faceplex::read_mesh("in.msh"));
}
