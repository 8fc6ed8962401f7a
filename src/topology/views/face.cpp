/// The first use of a face loop: gathering the tables that it reads.
import faceplex.std;
import faceplex.topology;
import faceplex.base.buffer;
import faceplex.base.lazy;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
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

namespace {

struct StoredRelation : Relation {
  Buffer<Gluing> gluing_storage;
  Buffer<Seat> seat_storage;
};

/// Every seat of every space: by space, then local face, then permutation id.
struct AllSeats {
  /// The most that a standard shape has. Those of a polygon are too many to list.
  static constexpr std::size_t num_permutations = 8;

  std::size_t num_local_faces = 0;
  /// Empty if there would be too many.
  Buffer<Seat> seats;

  AllSeats(const Chain& chain, int dim) {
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
    seats = filled_with(chain.spaces.size() * num_local_faces * num_permutations, Seat{});
    for (Id reference = 0; const ReferenceSpace& space : chain.spaces) {
      for (int local = 0; const LocalFaceData& face : local_faces(space)) {
        for (int row = 0; std::cmp_less(row, num_rows(face)); ++row)
          seats[position(reference, local, row)] = make_seat(data_of(space), dim, local, row);
        ++local;
      }
      ++reference;
    }
  }

  [[nodiscard]] std::size_t position(Id reference, int local, int row) const noexcept {
    const std::size_t face =
        (static_cast<std::size_t>(reference) * num_local_faces) + static_cast<std::size_t>(local);
    return (face * num_permutations) + static_cast<std::size_t>(row);
  }
};

/// Where the seats are too many to list, each entry has one of its own.
void gather_gluings(const Topology& tables, int low, int high, StoredRelation& relation) {
  const Row<const Id> parents = face_incidence(tables, low, high).values();
  const Row<const LocalId> local_faces = face_local_faces(tables, low, high).values();
  // A vertex has one permutation, so its table of zeros is not needed.
  const LocalTable permutation_ids =
      low > 0 ? face_permutation_ids(tables, high, low) : LocalTable();
  const Chain& chain = chain_of(*data_of(tables), high);
  const AllSeats all(chain, low);
  const bool are_listed = all.seats.size() > 0;
  relation.seat_storage = are_listed ? all.seats : Buffer<Seat>(parents.size());
  relation.gluing_storage = Buffer<Gluing>(parents.size() + Gluings::lookahead);
  Gluing* const gluings = relation.gluing_storage.data();
  std::fill_n(gluings + parents.size(), Gluings::lookahead, Gluing{});
  parallel_for(
      parents.size(), [=, &chain, &all, seats = relation.seat_storage.data()](std::size_t i) {
        const Id parent = parents[i];
        const int row = low > 0 ? permutation_ids[parent][local_faces[i]] : 0;
        if (!are_listed)
          seats[i] =
              make_seat(chain.space_of(static_cast<std::size_t>(parent)), low, local_faces[i], row);
        const std::size_t seat =
            are_listed ? all.position(chain.reference_id()(parent), local_faces[i], row) : i;
        gluings[i] = {static_cast<std::uint32_t>(seat), chain.nodes.rows.offsets()[parent]};
      });
}

StoredRelation make_relation(const MeshData& mesh, int from, int to) {
  // The mesh keeps its topology alive, so the tables outlive this handle.
  const Topology tables = topology(Mesh(mesh.shared_from_this()));
  StoredRelation relation;
  relation.to = &face_set(mesh, to);
  relation.faces = face_incidence(tables, from, to);
  if (from >= to) relation.permutation_ids = face_permutation_ids(tables, from, to);
  if (from <= to) {
    gather_gluings(tables, from, to, relation);
    relation.gluings = {relation.gluing_storage.data(), relation.seat_storage.data(),
                        relation.to->nodes.values().data()};
  }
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
