/// What the arrays of a piece become: groups, node groups and fields.
import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.io.format;
import faceplex.io.hanging_array;
import faceplex.io.text;
import faceplex.io.vtk_mesh;
import faceplex.io.vtk_numbers;
import faceplex.io.vtk_types;

namespace faceplex::io {

Numbers VtkMesh::values_of(const VtkArray& array, std::size_t width, std::size_t count,
                           const char* of_what) {
  Numbers values = array.read();
  if (width == 0 || values.size() != width * count)
    fail("the ", of_what, " array ", quote(array.name), " has ", values.size(),
         " values, expected ", width, " for each of ", count, " ", of_what, "s");
  return values;
}

/// The values of a cell array; none if the piece has no such array.
Numbers VtkMesh::read_array(const VtkPiece& piece, const std::string& name,
                            std::size_t components) {
  const auto array = std::ranges::find(piece.arrays, name, &VtkArray::name);
  return array == piece.arrays.end() ? Numbers()
                                     : values_of(*array, components, piece.types.size(), "cell");
}

void VtkMesh::add_groups(const VtkPiece& piece) {
  const auto join = [&](std::vector<Id>& members, Id member) {
    allowance.spend(1, 1, "the members of its groups");
    members.push_back(member);
  };
  for (const VtkArray& array : piece.arrays) {
    const auto group = group_of_array(array.name);
    if (!group) continue;
    const Numbers flags = values_of(array, 1, piece.types.size(), "cell");
    std::vector<Id>& members = groups_[*group];
    detail::reserve_huge(members, members.size() + flags.size() -
                                      static_cast<std::size_t>(std::ranges::count(flags, 0.0)));
    each_placed([&](std::size_t cell, int dim, Id face) {
      if (flags[cell] != 0 && dim == group->first) join(members, face);
    });
  }
  for (const VtkArray& array : piece.point_arrays) {
    if (!array.name.starts_with(node_group_prefix)) continue;
    std::vector<Id>& members = node_groups_[array.name.substr(node_group_prefix.size())];
    for (std::size_t point = 0;
         const double flag : values_of(array, 1, node_of_point_.size(), "point"))
      if (const Id member = node_of_point_[point++]; flag != 0) join(members, member);
  }
  for (const VtkCellSet& set : piece.cell_sets) {
    const Numbers flags = set.flags ? set.flags() : Numbers();
    std::array<std::vector<Id>*, 4> members{};
    each_placed([&](std::size_t cell, int dim, Id face) {
      if (!flags.empty() && flags[cell] == 0) return;
      std::vector<Id>*& group = members[static_cast<std::size_t>(dim)];
      if (group == nullptr) group = &groups_[{dim, set.name}];
      join(*group, face);
    });
  }
  for (const VtkArray& array : piece.arrays) array_names_.insert(array.name);
  for (const std::string& name : options_.group_arrays) {
    const Numbers values = read_array(piece, name, 1);
    if (values.empty()) continue;
    each_placed([&](std::size_t cell, int dim, Id face) {
      const auto value = whole(values[cell]);
      if (!value)
        fail("the cell array ", quote(name), " holds ", values[cell], ", which is no whole number");
      join(groups_[{dim, message(name, "=", *value)}], face);
    });
  }
}

void VtkMesh::check_group_arrays() const {
  for (const std::string& name : options_.group_arrays) {
    if (array_names_.contains(name)) continue;
    std::string names;
    for (const std::string& known : array_names_) append(names, " ", quote(known));
    reading_.fail("there is no cell array ", quote(name), "; the file has",
                  names.empty() ? " none" : names);
  }
}

void VtkMesh::add_fields(const VtkPiece& piece) {
  const auto each_field = [&](const std::vector<VtkArray>& arrays, const auto& add_one) {
    for (const VtkArray& array : arrays) {
      if (!array.is_field || is_reserved_array(array.name) ||
          array.name.starts_with(node_group_prefix))
        continue;
      if (!reading_.wants_arrays &&
          (array.name != hanging_array_name || &arrays != &piece.point_arrays))
        continue;
      try {
        add_one(array);
      } catch (const FileError& error) {
        if (!spares_arrays) throw;
        notes_.add("arrays", [&] { return message(error.what(), "; the array is left out"); });
        if (++num_spared_ >= 100) return;
      }
    }
  };
  if (reading_.wants_arrays && !piece.point_arrays.empty() &&
      std::ranges::any_of(piece.types, is_bezier))
    notes_.add_for_file("control values", "the arrays on Bezier cells keep their control values");
  each_field(piece.point_arrays, [&](const VtkArray& array) {
    const Numbers values = values_of(array, array.width, node_of_point_.size(), "point");
    const Row<double> out = reading_.node_values(array.name, array.width, mesh_.points.size());
    for (std::size_t point = 0; point < node_of_point_.size(); ++point)
      std::copy_n(&values[point * array.width], array.width,
                  &out[static_cast<std::size_t>(node_of_point_[point]) * array.width]);
  });
  each_field(piece.arrays, [&](const VtkArray& array) {
    const Numbers values = values_of(array, array.width, piece.types.size(), "cell");
    std::array<Row<double>, 4> by_dim;
    each_placed([&](std::size_t cell, int dim, Id face) {
      Row<double>& out = by_dim[static_cast<std::size_t>(dim)];
      if (out.empty())
        out = reading_.face_values(dim, array.name, array.width,
                                   static_cast<std::size_t>(mesh_.faces_of(dim).size()));
      std::copy_n(&values[cell * array.width], array.width,
                  &out[static_cast<std::size_t>(face) * array.width]);
    });
  });
}

} // namespace faceplex::io
