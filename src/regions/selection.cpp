module;
#include <bit>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

module faceplex:selection_impl;

import :error;
import :id;
import :views;
import :mesh;
import :face;
import :selection;
import :message;
import :id_lists;

namespace faceplex {

void Selection::add(const Face& face) {
  dims_ |= 1U << static_cast<unsigned>(num_dims(face));
  ids_.push_back(id(face));
}

Ids select_faces(const Mesh& mesh, int dim, const Selection& selection) {
  using namespace detail;
  if (selection.group_) return {data_of(mesh), group_faces(mesh, dim, *selection.group_)};
  const Faces faces = each_face(mesh, dim);
  if (selection.predicate_)
    return owning_row(
        ids_where(num_faces(mesh, dim), [&](Id f) { return selection.predicate_(faces[f]); }));

  if (const unsigned others = selection.dims_ & ~(1U << static_cast<unsigned>(dim)); others != 0)
    throw ArgumentError(message("the selection holds a face of dimension ",
                                std::countr_zero(others), ", expected ", dim));
  for (const Id face : selection.ids_)
    if (!is_below(face, faces.size()))
      throw ArgumentError(message("the selection names face ", face, ", and the mesh has ",
                                  faces.size(), " faces of dimension ", dim));
  std::vector<Id> ids = selection.ids_;
  sort_unique(ids);
  return owning_row(std::move(ids));
}

Mesh with_group(const Mesh& mesh, int dim, std::string_view name, const Selection& faces) {
  return with_groups(mesh, {{dim, std::string(name), select_faces(mesh, dim, faces)}});
}

} // namespace faceplex
