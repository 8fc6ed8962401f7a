/// The formats that are read, each of which has a folder, and those that are only known.
import faceplex.std;
import faceplex.io.format;
import faceplex.io.text;

namespace faceplex::io {

Format openfoam_format();
Format exodus_format();
Format med_format();
Format vtkhdf_format();
Format xdmf_format();
Format vtu_format();
Format legacy_vtk_format();
Format msh_format();
Format abaqus_format();

const std::vector<Format>& all_formats() {
  static const std::vector formats{openfoam_format(),   exodus_format(), med_format(),
                                   vtkhdf_format(),     xdmf_format(),   vtu_format(),
                                   legacy_vtk_format(), msh_format(),    abaqus_format()};
  return formats;
}

std::optional<std::string> advice_on_other_format(const Clues& clues) {
  struct Other {
    std::string_view name;
    /// How such a file may start, and the extensions that tell it otherwise.
    std::vector<std::string_view> starts;
    std::vector<std::string_view> extensions;
    std::string_view advice;
  };
  constexpr std::string_view gmsh = "convert it with: gmsh FILE -save -o mesh.msh";
  constexpr std::string_view meshio = "convert it with: meshio convert FILE mesh.vtu";
  constexpr std::string_view unpack = "unpack it first";
  static const std::vector<Other> others{
      {"a gzip archive", {"\x1F\x8B"}, {}, unpack},
      {"a zip archive", {"PK\x03\x04"}, {}, unpack},
      {"a Git LFS pointer, not the mesh", {"VERSION HTTPS://GIT-LFS"}, {}, "run git lfs pull"},
      {"a CGNS file",
       {"\xC0\xA8\xA3\xA9"
        "ADF"},
       {".CGNS"},
       gmsh},
      {"an MFEM mesh", {"MFEM "}, {}, "save it with MFEM's PrintVTK or PrintVTU"},
      {"a Medit mesh", {"MESHVERSIONFORMATTED"}, {".MESH", ".MESHB"}, gmsh},
      {"an STL surface", {"SOLID"}, {".STL"}, gmsh},
      {"a PLY surface", {"PLY\n", "PLY\r"}, {".PLY"}, meshio},
      {"an OFF surface", {"OFF\n", "OFF\r"}, {".OFF"}, meshio},
      {"an OBJ surface", {}, {".OBJ"}, meshio},
      {"an I-DEAS universal file", {}, {".UNV"}, gmsh},
      {"a Nastran deck", {"BEGIN BULK"}, {".BDF", ".NAS"}, gmsh},
      {"a Fluent mesh",
       {"(0 ", "(1 ", "(2 "},
       {".CAS"},
       "convert it with OpenFOAM's fluentMeshToFoam"},
      {"an SU2 mesh", {"NDIME="}, {".SU2"}, meshio},
      {"a Netgen mesh", {"MESH3D"}, {".VOL"}, "export it from Netgen as Gmsh2"},
      {"a TetGen or Triangle mesh", {}, {".ELE", ".NODE"}, meshio},
      {"an Ansys archive", {"/COM,ANSYS"}, {".CDB"}, "export it from Ansys as an Abaqus deck"},
      {"a CAD model, not a mesh",
       {"ISO-10303-21"},
       {".STEP", ".STP", ".IGES", ".IGS", ".BREP"},
       "mesh it with: gmsh FILE -3 -o mesh.msh"}};
  const auto advice = [](std::string_view name, std::string_view text) {
    return message("this is ", name, ": ", text);
  };
  if (clues.start.starts_with('<') && clues.has("<DOLFIN"))
    return advice("a DOLFIN XML mesh", meshio);
  if (clues.is_hdf_with("CGNSLibraryVersion", ".CGNS")) return advice("a CGNS file", gmsh);
  if (clues.is_hdf_with("tstt", ".H5M"))
    return advice("a MOAB file", "convert it with: mbconvert FILE mesh.exo");
  for (const Other& other : others)
    if (std::ranges::any_of(other.starts, [&](std::string_view text) {
          return clues.start.starts_with(text) || clues.file.contents().starts_with(text);
        }))
      return advice(other.name, other.advice);
  for (const Other& other : others)
    if (std::ranges::count(other.extensions, clues.extension) > 0)
      return advice(other.name, other.advice);
  return std::nullopt;
}

} // namespace faceplex::io
