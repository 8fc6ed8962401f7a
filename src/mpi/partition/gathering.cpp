/// Bringing slices together on rank 0, for the calls that have no way round that.
#include <cassert>

#include <mpi.h>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.base.id_lists;
import faceplex.topology.corners;
import faceplex.mpi.communicator;
import faceplex.mpi.distribution;
import faceplex.mpi.lineage;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

struct SentFace {
  Word id;
  Row<const Word> space;
  Row<const Word> nodes;
};

Mail send_faces(const MeshSlice& slice, const Communicator& comm) {
  return comm.post([&](Mail& out) {
    for (const GlobalFaceBlock& block : slice.faces) {
      const int dim = num_dims(block.spaces[0]);
      for (std::size_t face = 0; face < block.nodes.size(); ++face)
        put(out[0], dim, &block == &slice.faces.back() ? slice.cell_ids[face] : 0,
            encode(block.spaces[block.reference_ids.empty()
                                    ? 0
                                    : static_cast<std::size_t>(block.reference_ids[face])]),
            block.nodes[face]);
    }
  });
}

Words in_words(const Diagnosis& found) {
  Words words;
  put(words, found.conforming, found.num_components, found.orientable, found.oriented,
      found.euler_characteristic);
  for (const Fault& fault : found.faults)
    put(words, fault.kind, fault.nodes, fault.cells, fault.text);
  return words;
}

Diagnosis from_words(Reader in) {
  Diagnosis found{{}, in.word() != 0, in.small(), in.word() != 0, in.word() != 0, in.word()};
  const auto ids = [&] { return detail::owning_row<Id>(List<Id>(in.row())); };
  std::vector<Fault> faults;
  while (in) faults.push_back({static_cast<FaultKind>(in.word()), ids(), ids(), in.text()});
  found.faults = detail::owning_row(std::move(faults));
  return found;
}

/// The owned facets of both sets, under a block that says what dimension the cells have.
MeshSlice slice_of_facets(const DistributedMesh& mesh, const std::vector<Id>& copies,
                          const std::vector<Id>& originals) {
  const int dim = num_dims(mesh) - 1;
  std::vector<Id> facets;
  for (const std::vector<Id>* side : {&copies, &originals})
    for (const Id facet : *side)
      if (is_owned(mesh, each_face(mesh, dim)[facet])) facets.push_back(facet);
  sort_unique(facets);
  MeshSlice slice;
  add_faces(slice, mesh, dim, facets, node_file_numbers(mesh));
  add_faces(slice, mesh, dim + 1, {}, node_file_numbers(mesh));
  Flags is_used(num_nodes(mesh), 0);
  for (const Id facet : facets)
    for (const Id node : face_nodes(mesh, dim)[facet]) is_used[node] = 1;
  add_nodes(slice, mesh, is_used, node_file_numbers(mesh));
  slice.groups = {{dim, "copies", {}}, {dim, "originals", {}}};
  for (Id place = 0; const Id facet : facets) {
    if (std::ranges::binary_search(copies, facet)) slice.groups[0].faces.push_back(place);
    if (std::ranges::binary_search(originals, facet)) slice.groups[1].faces.push_back(place);
    ++place;
  }
  return slice;
}

/// For each rank's faces in turn, whether they are in the group at that place in its slice.
std::vector<bool> gathered_group(const MeshSlice& slice, std::size_t group,
                                 const Communicator& comm) {
  const Mail mail = comm.post([&](Mail& out) {
    out[0].resize(slice.faces[0].nodes.size());
    for (const Id face : slice.groups[group].faces) out[0][static_cast<std::size_t>(face)] = 1;
  });
  std::vector<bool> flags;
  read_each(mail, [&](int, Reader& in) { flags.push_back(in.word() != 0); });
  return flags;
}

} // namespace

Mesh gathered(const MeshSlice& slice, const Communicator& comm) {
  assert(!slice.faces.empty() && slice.point_ids.size() == slice.points.coordinates.size());
  assert(slice.cell_ids.size() == slice.faces.back().nodes.size());
  const Mail points = comm.post([&](Mail& out) {
    for (std::size_t i = 0; i < slice.point_ids.size(); ++i)
      put(out[0], slice.point_ids[i], slice.points.coordinates[i]);
  });
  const Mail faces = send_faces(slice, comm);
  const Mail links = comm.post([&](Mail& out) {
    for (std::size_t k = 0; k < slice.periodic_links.size(); ++k)
      put(out[0], k, slice.periodic_links[k].copies, slice.periodic_links[k].originals);
  });
  Mesh mesh;
  comm.together([&] {
    if (comm.rank() != 0) return;
    MeshParts parts{.points = {{}, slice.points.num_dims},
                    .periodic_links = std::vector<PeriodicLink>(slice.periodic_links.size())};
    Words& ids = parts.file_numbers.nodes;
    const auto node_of = [&](Word id) {
      assert(std::ranges::binary_search(ids, id) && "some rank has passed the point");
      return static_cast<Id>(std::ranges::lower_bound(ids, id) - ids.begin());
    };
    read_each(points, [&](int, Reader& in) {
      ids.push_back(in.word());
      in.point();
    });
    sort_unique(ids);
    parts.points.coordinates.resize(ids.size());
    read_each(points, [&](int, Reader& in) {
      Point& point = parts.points.coordinates[static_cast<std::size_t>(node_of(in.word()))];
      point = in.point();
    });
    const int top = num_dims(slice.faces.back().spaces[0]);
    ById<std::vector<SentFace>> by_dim(static_cast<std::size_t>(top) + 1);
    read_each(faces, [&](int, Reader& in) {
      std::vector<SentFace>& list = by_dim[in.small()];
      list.push_back({in.word(), in.row(), in.row()});
    });
    std::ranges::sort(by_dim[top], {}, &SentFace::id);
    for (int dim = 0; dim <= top; ++dim) {
      ClaimedFaces list;
      for (const SentFace& face : by_dim[dim]) {
        list.block.reference_ids.push_back(list.add_space(face.space));
        std::vector<Id> nodes(face.nodes.size());
        std::ranges::transform(face.nodes, nodes.begin(), node_of);
        list.block.nodes.push_back(nodes);
        if (dim == top) parts.file_numbers.faces[static_cast<std::size_t>(top)].push_back(face.id);
      }
      if (list.block.spaces.empty()) list.block.spaces = {simplest_space(dim)};
      parts.faces.push_back(std::move(list.block));
    }
    read_each(links, [&](int, Reader& in) {
      PeriodicLink& link = parts.periodic_links[static_cast<std::size_t>(in.word())];
      for (List<Id>* side : {&link.copies, &link.originals})
        for (const Word id : in.row()) side->push_back(node_of(id));
    });
    mesh = create_mesh(std::move(parts));
  });
  return mesh;
}

} // namespace faceplex::mpi

namespace faceplex {

using namespace mpi;

Diagnosis diagnose(const DistributedMesh& mesh, const DiagnoseOptions& options,
                   Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  MeshSlice slice;
  comm.together([&] {
    slice = own_slice(mesh);
    // Several ranks may pass a lower face, and a serial mesh takes it once.
    for (int dim = 0; dim < num_dims(mesh); ++dim) {
      const Table cells = face_incidence(mesh, dim, num_dims(mesh));
      std::vector<Id> loose;
      for (const Face face : each_owned_face(mesh, dim))
        if (cells[id(face)].empty()) loose.push_back(id(face));
      add_faces(slice, mesh, dim, loose, node_file_numbers(mesh));
      slice.faces[static_cast<std::size_t>(dim)] = std::move(slice.faces.back());
      slice.faces.pop_back();
    }
  });
  const Mesh whole = gathered(slice, comm);
  Words words;
  comm.together([&] {
    if (comm.rank() == 0) words = in_words(diagnose(whole, options));
  });
  const Mail all = comm.gather(words);
  return from_words(Reader(all[0]));
}

Diagnosis diagnose(const DistributedMesh& mesh, Collective tag) { return diagnose(mesh, {}, tag); }

DistributedMesh with_periodic_facets(const DistributedMesh& mesh, const Selection& copies,
                                     const Selection& originals,
                                     const std::function<Point(const Point&)>& transform,
                                     double tolerance, Collective /*tag*/) {
  const Communicator& comm = begin_collective(mesh);
  if (num_dims(mesh) == 0) throw ArgumentError("a mesh of dimension 0 has no facets to match");
  const std::vector<Id> to = selected_on_any_rank(mesh, num_dims(mesh) - 1, copies);
  const std::vector<Id> from = selected_on_any_rank(mesh, num_dims(mesh) - 1, originals);
  // Points have no edges to go by, and the cells stay where they are.
  if (num_dims(mesh) == 1 && tolerance == 0) {
    double shortest = std::numeric_limits<double>::infinity();
    for (const Face cell : each_face(mesh, 1))
      shortest = std::min(shortest, detail::shortest_edge_of(cell));
    // Numbers from 0 up are in the order of their bits.
    shortest = std::bit_cast<double>(-comm.max(-std::bit_cast<Word>(shortest)));
    if (std::isfinite(shortest)) tolerance = 1e-3 * shortest;
  }
  MeshSlice slice;
  comm.together([&] { slice = slice_of_facets(mesh, to, from); });
  const Mesh facets = gathered(slice, comm);
  const std::vector<bool> is_copy = gathered_group(slice, 0, comm);
  const std::vector<bool> is_original = gathered_group(slice, 1, comm);
  comm.together([&] {
    slice = own_slice(mesh);
    GlobalPeriodicLink& link = slice.periodic_links.emplace_back();
    if (comm.rank() != 0) return;
    const Mesh linked = with_periodic_facets(facets, is_copy, is_original, transform, tolerance);
    for (const Id node : periodic_links(linked)[0].copies)
      link.copies.push_back(node_file_numbers(facets)[node]);
    for (const Id node : periodic_links(linked)[0].originals)
      link.originals.push_back(node_file_numbers(facets)[node]);
  });
  return rebuilt(mesh, std::move(slice), distribution_of(mesh)->options, {});
}

DistributedMesh with_periodic_facets(const DistributedMesh& mesh, const Selection& copies,
                                     const Selection& originals,
                                     const std::function<Point(const Point&)>& transform,
                                     Collective tag) {
  return with_periodic_facets(mesh, copies, originals, transform, 0, tag);
}

} // namespace faceplex
