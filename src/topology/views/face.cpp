/// The first use of a face loop: gathering the tables that it reads.
import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.pieces;
import faceplex.topology.seats;

namespace faceplex::detail {

const FaceSet& face_set(const MeshData& mesh, int dim) {
  const Chain& chain = chain_of(mesh, dim);
  constexpr CacheKey<FaceSet> key;
  return mesh.cache.get(key, {dim}, [&] {
    return FaceSet{.nodes = chain.nodes.rows,
                   .reference_id = chain.reference_id(),
                   .spaces = chain.spaces.data(),
                   .points = mesh.points.data(),
                   .dim = dim,
                   .ambient_dims = mesh.ambient_dims,
                   .mesh = &mesh};
  });
}

AllSeats::AllSeats(const Chain& chain, int dim, bool has_pieces) {
  if (chain.has_many_spaces()) return;
  const auto local_faces = [&](const ReferenceSpace& space) {
    return data_of(space).local_faces[static_cast<std::size_t>(dim)];
  };
  // A face lies in itself in one way only.
  const auto num_rows = [&](const LocalFaceData& face) {
    return dim == num_dims(chain.spaces[0]) ? 1 : face.space->node_permutations.size();
  };
  for (const ReferenceSpace& space : chain.spaces) {
    num_local_faces = std::max(num_local_faces, local_faces(space).size());
    for (const LocalFaceData& face : local_faces(space))
      if (num_rows(face) > num_permutations) return;
  }
  if (chain.spaces.size() * num_local_faces > 4096) return;
  const int num_ways = has_pieces ? 1 + most_pieces : 1;
  per_local_face *= static_cast<std::size_t>(num_ways);
  seats = filled_with(chain.spaces.size() * num_local_faces * per_local_face, Seat{});
  for (Id reference = 0; const ReferenceSpace& space : chain.spaces) {
    for (int local = 0; const LocalFaceData& face : local_faces(space)) {
      for (int first = 0; first < num_ways * piece_step; first += piece_step)
        for (int row = first; std::cmp_less(row - first, num_rows(face)); ++row)
          seats[position(reference, local, row)] = make_seat(data_of(space), dim, local, row);
      ++local;
    }
    ++reference;
  }
}

namespace {

StoredRelation make_relation(const MeshData& mesh, int from, int to) {
  // The mesh keeps its topology alive, so the tables outlive this handle.
  const Topology tables = topology(Mesh(mesh.shared_from_this()));
  StoredRelation relation;
  relation.to = &face_set(mesh, to);
  relation.faces = face_incidence(tables, from, to);
  if (from <= to) {
    // A vertex has one permutation, so its table of zeros is not needed.
    const LocalTable rows = from > 0 ? face_permutation_ids(tables, to, from) : LocalTable();
    const Row<const Id> parents = relation.faces.values();
    const GluingWriter writer(*relation.to, from, parents.size(), false);
    parallel_for(parents.size(),
                 [=, &writer, locals = face_local_faces(tables, from, to).values()](std::size_t i) {
                   writer.set(i, parents[i], locals[i], from > 0 ? rows[parents[i]][locals[i]] : 0);
                 });
    relation = writer.finish({relation.faces, {}, {}});
  }
  if (from >= to) relation.permutation_ids = face_permutation_ids(tables, from, to);
  return relation;
}

} // namespace

const Relation& find_relation(const FaceSet& from, int to) {
  const MeshData& mesh = *from.mesh;
  check_dimension(to, mesh.dim, "mesh");
  constexpr CacheKey<StoredRelation> key;
  const Relation& relation =
      mesh.cache.get(key, {from.dim, to}, [&] { return make_relation(mesh, from.dim, to); });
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
