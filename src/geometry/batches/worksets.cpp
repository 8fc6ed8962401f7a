import faceplex.std;
import faceplex.geometry;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.mesh.mesh_data;
import faceplex.topology.hanging;
import faceplex.topology.pieces;
import faceplex.geometry.element;
import faceplex.geometry.maps;

namespace faceplex::detail {
namespace {

/// What a workset views.
struct Members {
  std::shared_ptr<const MeshData> mesh;
  const FaceSet* parent_set;
  LocalFace local;
  int permutation_id;
  std::vector<Id> faces;
  std::vector<Id> parents;
};

class Sorter {
public:
  Sorter(const FaceSet& set, const WorksetOptions& options) : set_(&set), options_(options) {
    if (set.dim + 1 == set.mesh->dim && !set.mesh->hanging_nodes.empty())
      hanging_ = hanging_faces(topology(Mesh(set.mesh->shared_from_this())), set.dim);
  }

  void add(const Face& face) {
    for (int dim = set_->mesh->dim; dim > set_->dim; --dim) {
      const FacesAround around =
          options_.periodicity == Periodicity::glued || hanging_.find(id(face)) != nullptr
              ? each_periodic_face_around(face, dim)
              : each_face_around(face, dim);
      if (around.empty()) continue;
      const std::size_t first = options_.parents == Parents::last ? around.size() - 1 : 0;
      const std::size_t last = options_.parents == Parents::first ? 1 : around.size();
      for (std::size_t i = first; i < last; ++i) {
        const GluedFace local = local_face(around[i], face);
        add(face, around[i], local, permutation_id(around[i], local));
      }
      return;
    }
    add(face, face, {data_of(reference_space(face)), set_->dim, 0}, 0);
  }

  std::vector<Workset> finish() {
    std::vector<Workset> result;
    for (auto& entry : batches_) {
      const auto kept = make_shared<const Members>(std::move(entry.second));
      const std::size_t size = kept->faces.size();
      result.push_back({.local = kept->local,
                        .permutation_id = kept->permutation_id,
                        .faces = {kept, Faces({set_, kept->faces.data()}, size)},
                        .parents = {kept, Faces({kept->parent_set, kept->parents.data()}, size)}});
    }
    return result;
  }

private:
  void add(const Face& face, const Face& parent, const LocalFace& local, int permutation) {
    // Polyhedra have no index, and go by their place in the mesh.
    const int index = parent_data_of(local).index;
    const Key key{index, index < 0 ? set_of(parent).reference_id(id(parent)) : 0, id(local),
                  options_.by_permutation || permutation >= piece_step ? permutation : 0};
    Members& batch = batches_[key];
    if (batch.faces.empty())
      batch = {set_->mesh->shared_from_this(), &set_of(parent), local, permutation, {}, {}};
    if (batch.permutation_id != permutation) batch.permutation_id = -1;
    batch.faces.push_back(id(face));
    batch.parents.push_back(id(parent));
  }

  using Key = std::array<int, 4>;

  const FaceSet* set_;
  WorksetOptions options_;
  HangingFaces hanging_;
  std::map<Key, Members> batches_;
};

} // namespace
} // namespace faceplex::detail

namespace faceplex {

Owning<Row<const Workset>> worksets(const List<Face>& faces, const WorksetOptions& options) {
  if (faces.empty()) return {};
  const detail::FaceSet& set = set_of(faces[0]);
  detail::Sorter sorter(set, options);
  for (const Face& face : faces) {
    if (&set_of(face) != &set)
      throw ArgumentError(detail::message(
          "worksets are made from faces of one mesh and one dimension, and got face ", id(faces[0]),
          " of dimension ", set.dim, " with face ", id(face), " of dimension ", num_dims(face),
          set_of(face).mesh == set.mesh ? "" : " from another mesh"));
    sorter.add(face);
  }
  return detail::owning_row(sorter.finish());
}

Owning<Row<const Workset>> worksets(const Mesh& mesh, int dim, const Selection& faces,
                                    const WorksetOptions& options) {
  return worksets(each_face(mesh, dim, faces), options);
}

Tabulation tabulate(const Workset& workset, List<Point> points) {
  if (workset.permutation_id < 0)
    throw ArgumentError("the faces of this workset are glued by different permutations: make it "
                        "with {.by_permutation = true}, or tabulate its local face");
  for (Point& u : points) u = detail::to_local_face(workset.local, workset.permutation_id, u);
  Tabulation table = tabulate(workset.local, std::move(points));
  if (const int piece = detail::piece_of(workset.permutation_id); piece >= 0) {
    const double share = detail::share_of(*data_of(workset.local).space, piece);
    table.scale = num_dims(workset.local) == 1 ? share : std::sqrt(share);
  }
  return table;
}

} // namespace faceplex
