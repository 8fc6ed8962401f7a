import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.hanging;

namespace faceplex {
namespace {

void check_ids(const Mesh& mesh, int dim, Row<const Id> ids) {
  const Id count = num_faces(mesh, dim);
  for (const Id face : ids)
    if (face < 0 || face >= count)
      throw ArgumentError(detail::message("the selection names face ", face, ", and the mesh has ",
                                          count, " faces of dimension ", dim));
}

/// Whether faces of two meshes have the same corners, as nodes or as places.
bool is_same_face(const Face& a, const Face& b) {
  using namespace detail;
  return std::ranges::is_permutation(corner_nodes(a), corner_nodes(b)) ||
         std::ranges::is_permutation(corner_positions(a), corner_positions(b));
}

} // namespace

void Selection::add(const Face& face) {
  const detail::MeshData& mesh = *set_of(face).mesh;
  if (sources_.empty() || data_of(sources_.back().mesh).get() != &mesh ||
      sources_.back().dim != num_dims(face))
    sources_.push_back({ids_.size(), Mesh(mesh.shared_from_this()), num_dims(face)});
  ids_.push_back(id(face));
}

bool Selection::is_mask(std::size_t num_faces) const {
  if (element_ == Element::id || element_ == Element::flag) return element_ == Element::flag;
  const auto set = std::ranges::find_if(ids_, [](Id value) { return value != 0; });
  if (std::ranges::any_of(ids_, [&](Id value) { return value != 0 && value != *set; }))
    return false;
  // In a mesh of one or two faces, {0} and {0, 1} are also the ids of all.
  const bool lists_all = ids_.size() <= 2 && std::ranges::count(ids_, 0) == 1;
  if (ids_.size() == num_faces) return !lists_all || element_ == Element::character;
  return ids_.size() >= 8;
}

void Selection::check_sources(const Mesh& mesh, int dim) const {
  const Faces own = each_face(mesh, dim);
  for (const Source& source : sources_) {
    if (source.dim != dim)
      throw ArgumentError(detail::message("the selection holds a face of dimension ", source.dim,
                                          ", expected ", dim));
    if (&data_of(source.mesh)->faces->given() == &data_of(mesh)->faces->given()) continue;
    const Faces theirs = each_face(source.mesh, dim);
    const std::size_t last = &source == &sources_.back() ? ids_.size() : (&source)[1].first;
    for (const Id face : Row(ids_.data() + source.first, last - source.first))
      if (!detail::is_below(face, own.size()) || !is_same_face(theirs[face], own[face]))
        throw ArgumentError(detail::message("the selection holds face ", face, " of another mesh, ",
                                            "which is not face ", face, " of this one"));
  }
}

Ids select_faces(const Mesh& mesh, int dim, const Selection& selection) {
  using namespace detail;
  if (selection.group_) return {data_of(mesh), group_faces(mesh, dim, *selection.group_)};
  const Faces faces = each_face(mesh, dim);
  if (selection.predicate_) {
    const HangingFaces hanging = dim > 0 && dim < num_dims(mesh) && !hanging_nodes(mesh).empty()
                                     ? hanging_faces(hanging_complex(mesh), dim)
                                     : HangingFaces();
    // The caller's predicate need not be safe on threads.
    std::vector<Id> ids;
    for (const Face face : faces)
      if (hanging.counts(dim, id(face)) && selection.predicate_(face)) ids.push_back(id(face));
    return owning_row(std::move(ids));
  }

  if (selection.is_mask(faces.size())) {
    const Row<const Id> mask = selection.ids_;
    if (mask.size() != faces.size())
      throw ArgumentError(message("the selection has ", mask.size(), " flags, and the mesh has ",
                                  faces.size(), " faces of dimension ", dim));
    return owning_row(ids_where(num_faces(mesh, dim), [&](Id f) { return mask[f] != 0; }));
  }
  selection.check_sources(mesh, dim);
  check_ids(mesh, dim, selection.ids_);
  std::vector<Id> ids = selection.ids_;
  if (!ascend(ids)) sort_unique(ids);
  return owning_row(std::move(ids));
}

Faces view_faces(const Mesh& mesh, int dim, Row<const Id> ids) {
  check_ids(mesh, dim, ids);
  return {{&detail::face_set(*data_of(mesh), dim), ids.data()}, ids.size()};
}

Owning<Faces> each_face(const Mesh& mesh, int dim, const Selection& selection) {
  const auto kept =
      make_shared<const std::pair<Mesh, Ids>>(mesh, select_faces(mesh, dim, selection));
  return {kept, view_faces(mesh, dim, kept->second.view())};
}

} // namespace faceplex
