/// The first use of a face loop: gathering the tables that it reads.
import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.mesh.mesh_data;

namespace faceplex::detail {

const FaceSet& face_set(const MeshData& mesh, int dim) {
  const Chain& chain = chain_of(mesh, dim);
  return mesh.cache.get("face set", dim, [&] {
    return FaceSet{.nodes = chain.nodes.rows,
                   .reference_id = chain.reference_id(),
                   .spaces = chain.spaces.data(),
                   .points = mesh.points.data(),
                   .dim = dim,
                   .ambient_dims = mesh.ambient_dims,
                   .mesh = &mesh};
  });
}

namespace {

struct StoredRelation : Relation {
  Buffer<Gluing> gluing_storage;
};

Buffer<Gluing> gather_gluings(const Topology& tables, int low, int high) {
  const Row<const Id> parents = face_incidence(tables, low, high).values();
  const Row<const LocalId> local_faces = face_local_faces(tables, low, high).values();
  // A vertex has one permutation, so its table of zeros is not needed.
  const LocalTable permutation_ids =
      low > 0 ? face_permutation_ids(tables, high, low) : LocalTable();
  const Offsets starts = face_nodes(tables, high).offsets();
  const Buffer<Gluing> gluings(parents.size() + Relation::lookahead);
  std::fill_n(gluings.data() + parents.size(), Relation::lookahead, Gluing{});
  parallel_for(parents.size(), [=, out = gluings.data()](std::size_t i) {
    out[i] = {local_faces[i], low > 0 ? permutation_ids[parents[i]][local_faces[i]] : LocalId{0},
              starts[parents[i]]};
  });
  return gluings;
}

StoredRelation make_relation(const MeshData& mesh, int from, int to) {
  // The mesh keeps its topology alive, so the tables outlive this handle.
  const Topology tables = topology(Mesh(mesh.shared_from_this()));
  StoredRelation relation;
  relation.to = &face_set(mesh, to);
  relation.faces = face_incidence(tables, from, to);
  if (from >= to) relation.permutation_ids = face_permutation_ids(tables, from, to);
  if (from <= to) {
    relation.gluing_storage = gather_gluings(tables, from, to);
    relation.nodes = relation.to->nodes.values().data();
    relation.gluings = relation.gluing_storage.data();
    if (const auto& spaces = chain_of(mesh, to).spaces; spaces.size() == 1)
      relation.common_local_faces =
          data_of(spaces[0]).local_faces[static_cast<std::size_t>(from)].data();
  }
  return relation;
}

} // namespace

const Relation& find_relation(const FaceSet& from, int to) {
  const MeshData& mesh = *from.mesh;
  check_dimension(to, mesh.dim, "mesh");
  const Relation& relation = mesh.cache.get("relation", (4 * from.dim) + to,
                                            [&] { return make_relation(mesh, from.dim, to); });
  from.relations[static_cast<std::size_t>(to)].store(&relation, std::memory_order_release);
  return relation;
}

void run_on_spans(std::size_t size, const std::function<void(std::size_t, std::size_t)>& body) {
  parallel_spans(size, [&](Span span) { body(span.first, span.last); }, 1024);
}

void throw_not_on_boundary(Face high, Face low) {
  const auto describe = [](Face face) {
    return message("face ", id(face), " of dimension ", num_dims(face));
  };
  const char* hint = num_dims(low) > num_dims(high) ? ": the higher face comes first" : "";
  if (set_of(high).mesh != set_of(low).mesh) hint = ": they belong to different meshes";
  throw ArgumentError(message(describe(low), " is no local face of ", describe(high), hint));
}

void throw_hanging(Face high) {
  throw ArgumentError(message("a hanging facet is only a piece of a side of cell ", id(high),
                              ", so no permutation takes its nodes there: use glue_map"));
}

void throw_foreign(Face high, LocalFace local) {
  throw ArgumentError(message("a local face of a ", name(parent_space(local)),
                              " does not belong to a ", name(reference_space(high))));
}

} // namespace faceplex::detail
