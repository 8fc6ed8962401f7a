/// Each kind of fault has a search of its own. Those that need no complex run first, so that a mesh
/// which does not conform still gets a report of its nodes and cells.
import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.keyed_ids;
import faceplex.base.message;
import faceplex.base.node_tree;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.mesh.mesh_data;
import faceplex.topology.corners;
import faceplex.topology.hanging;
import faceplex.topology.sides;
import faceplex.operations.cell_windings;
import faceplex.operations.findings;
import faceplex.operations.hanging_places;

namespace faceplex::detail {
namespace {

/// Each node's radius follows the shortest edge of the faces around it, so that a graded mesh is
/// judged alike everywhere. The faces that `complexify` adds have no shorter ones than their cells.
Contacts find_contacts(const Mesh& mesh, double tolerance) {
  constexpr double unused = std::numeric_limits<double>::infinity();
  constexpr double none = std::numeric_limits<double>::max();
  const Row<const Point> points = node_coordinates(mesh);
  const Buffer<double> squares = filled_with(points.size(), unused);
  double least = none;
  for (int dim = 0; dim <= num_dims(mesh); ++dim) {
    const Chain& chain = data_of(mesh)->faces->given().chain(dim);
    parallel_spans(chain.size(), [&, rows = chain.nodes.rows, out = squares.data()](Span span) {
      constexpr std::size_t lookahead = 8;
      double own_least = none;
      for (std::size_t face = span.first; face < span.last; ++face) {
        for (const Id later : rows[std::min(face + lookahead, span.last - 1)]) {
          prefetch_to_read(&points[later]);
          prefetch_to_read(out + later);
        }
        double shortest = none;
        for (const LocalFaceData& edge : chain.space_of(face).local_faces[1]) {
          const Point step = points[rows[face][edge.nodes[0]]] - points[rows[face][edge.nodes[1]]];
          shortest = std::min(shortest, dot(step, step) > 0 ? dot(step, step) : none);
        }
        own_least = std::min(own_least, shortest);
        for (const Id node : rows[face]) lower_to(out[node], shortest);
      }
      lower_to(least, own_least);
    });
  }
  if (least == none) least = 0;
  const Buffer<double> radii = list_of<double>(points.size(), [&](std::size_t node) {
    return squares[node] == unused
               ? -1
               : tolerance * std::sqrt(squares[node] == none ? least : squares[node]);
  });
  const Buffer<Id> used =
      ids_where(points.size(), [&](std::size_t node) { return squares[node] != unused; });
  return {radii, cluster_nodes(points, used.row(), radii.row())};
}

/// The sets of two or more ids that have the same leader.
std::vector<List<Id>> crowds(const Buffer<Id>& leaders) {
  std::map<Id, List<Id>> by_leader;
  for (const Id i :
       ids_where(leaders.size(), [&](std::size_t i) { return std::cmp_not_equal(leaders[i], i); }))
    by_leader.try_emplace(leaders[i], List<Id>{leaders[i]}).first->second.push_back(i);
  std::vector<List<Id>> result;
  result.reserve(by_leader.size());
  for (auto& entry : by_leader) result.push_back(std::move(entry.second));
  return result;
}

/// Whether each node lies on a hanging face or its host. `lagrange_mesh` gives the two their own.
Marks nodes_at_hanging_faces(const Topology& T) {
  Marks marks(hanging_nodes(T).empty() ? 0 : num_nodes(T), 0);
  for (int dim = 0; dim < num_dims(T); ++dim)
    for (const HangingFace& small : hanging_faces(T, dim).small)
      for (const auto nodes :
           {face_nodes(T, dim)[small.face], face_nodes(T, small.host_dim)[small.host]})
        for (const Id node : nodes) marks[node] = 1;
  return marks;
}

void report_nodes(const Mesh& mesh, const Contacts& contacts, const Marks& excused,
                  Findings& findings) {
  for (const List<Id>& nodes : crowds(contacts.leaders)) {
    if (!excused.empty() && std::ranges::all_of(nodes, [&](Id node) { return excused[node] != 0; }))
      continue;
    List<Id> cells;
    for (const Id node : nodes)
      for (const Id cell : node_faces(mesh, num_dims(mesh))[node]) cells.push_back(cell);
    sort_unique(cells);
    findings.add(FaultKind::coincident_nodes, nodes, cells,
                 message(findings.placed(nodes), " coincide", cells.empty() ? "" : ", in ",
                         findings.cells(cells)));
  }
  for (Id node = 0; node < num_nodes(mesh); ++node)
    if (contacts.radii[node] < 0)
      findings.add(FaultKind::unused_node, {node}, {},
                   message(findings.placed({node}), " is not used"));
}

/// Returns, for each cell, the lowest with the same corners.
Buffer<Id> report_repeated_cells(const Mesh& mesh, Findings& findings) {
  const Faces cells = each_face(mesh, num_dims(mesh));
  // Sorting by a digest of the corners leaves few cells to compare.
  const Buffer<KeyedId> digests = list_of<KeyedId>(cells.size(), [&](std::size_t cell) {
    return KeyedId{CornerMap::hash(corner_nodes(cells[cell])), static_cast<Id>(cell)};
  });
  sort_by_key(digests.row());
  const Buffer<Id> firsts = ids_below(cells.size());
  CornerMap seen;
  const auto repeats = [&](std::size_t i) { return i > 0 && digests[i - 1].key == digests[i].key; };
  for (const Id i : ids_where(digests.size(), repeats))
    for (const Id cell : {digests[i - 1].id, digests[i].id})
      firsts[cell] = seen.add(corner_nodes(cells[cell]), cell);
  for (const List<Id>& same : crowds(firsts))
    findings.add(FaultKind::repeated_cell, corner_nodes(cells[same[0]]), same,
                 message(findings.cells(same), " have the same corners ",
                         findings.nodes(corner_nodes(cells[same[0]]))));
  return firsts;
}

void report_invalid_cells(const Mesh& mesh, Findings& findings) {
  const Faces cells = each_face(mesh, num_dims(mesh));
  const auto add = [&](FaultKind kind, Id cell, const char* words) {
    const Row<const Id> corners = corner_nodes(cells[cell]);
    findings.add(
        kind, corners, {cell},
        message(findings.cells({cell}), " with the corners ", findings.nodes(corners), words));
  };
  const InvalidCells invalid = invalid_cells(mesh);
  for (const Id cell : invalid.inverted)
    add(FaultKind::inverted_cell, cell,
        std::ranges::binary_search(invalid.degenerate, cell) ? " folds over itself"
                                                             : " is inverted");
  for (const Id cell : invalid.degenerate)
    if (!std::ranges::binary_search(invalid.inverted, cell))
      add(FaultKind::degenerate_cell, cell, " is flat, in part or whole");
}

/// Shells and beams that bound no cell. They have no winding, but can be flat.
void report_flat_attachments(const Topology& T, Findings& findings) {
  for (int dim = 1; dim < num_dims(T); ++dim) {
    const Table cells = face_incidence(T, dim, num_dims(T));
    const auto num_given = static_cast<Id>(data_of(T)->faces->given().chain(dim).size());
    const Buffer<Id> loose = ids_where(num_given, [&](Id face) { return cells[face].empty(); });
    if (loose.empty()) continue;
    const InvalidCells invalid = invalid_cells(submesh(T, dim, loose));
    for (const Id flat : invalid.degenerate) {
      const Row<const Id> corners = corner_nodes(each_face(T, dim)[loose[flat]]);
      findings.add(FaultKind::degenerate_cell, corners, {},
                   message(Names(*data_of(T)).face(dim, static_cast<std::size_t>(loose[flat])),
                           " with the corners ", findings.nodes(corners),
                           ", which bounds no cell, has no ", dim == 1 ? "length" : "area",
                           ", in part or whole"));
    }
  }
}

void report_non_manifold_facets(const Topology& T, const Buffer<Id>& firsts, Findings& findings) {
  const Table facet_to_cells = faces_beside(T, num_dims(T) - 1, num_dims(T), Periodicity::ignored);
  for (const Id crowded : ids_where(facet_to_cells.size(),
                                    [=](std::size_t f) { return facet_to_cells[f].size() > 2; })) {
    const Face facet = each_face(T, num_dims(T) - 1)[crowded];
    const Row<const Id> cells = facet_to_cells[crowded];
    if (std::ranges::count_if(cells, [&](Id c) { return firsts[c] == c; }) > 2)
      findings.add(FaultKind::non_manifold_facet, corner_nodes(facet), cells,
                   message("the facet ", findings.nodes(corner_nodes(facet)), " has ", cells.size(),
                           " cells: ", findings.cells(cells)));
  }
}

void report_split_quadrilaterals(const Topology& T, Findings& findings) {
  if (reference_spaces(T, 2).size() < 2) return;
  const auto cell_of = [&](const Face& facet) {
    return faces_beside(T, 2, 3, Periodicity::ignored)[id(facet)][0];
  };
  CornerMap triangles;
  for (const Face facet : boundary(T))
    if (corner_nodes(facet).size() == 3) triangles.add(corner_nodes(facet), cell_of(facet));
  for (const Face facet : boundary(T)) {
    const Row<const Id> corners = corner_nodes(facet);
    if (corners.size() != 4) continue;
    List<Id> cells;
    for (int i = 0; i < 4; ++i) {
      const std::array half{corners[i], corners[(i + 1) % 4], corners[(i + 2) % 4]};
      if (const Id cell = triangles.find(half); cell >= 0) cells.push_back(cell);
    }
    if (cells.empty()) continue;
    sort_unique(cells);
    std::string text =
        message("a triangle of ", findings.cells(cells), " lies against half the quadrilateral ",
                findings.nodes(corners), " of ", findings.cells({cell_of(facet)}));
    cells.push_back(cell_of(facet));
    findings.add(FaultKind::split_quadrilateral, corners, std::move(cells), std::move(text));
  }
}

/// Listed hanging nodes that leave a gap, and facets that small ones cover only in part.
void report_hanging_faces(const Topology& T, const Contacts& contacts, Findings& findings) {
  const int top = num_dims(T);
  for_each_hanging_node(T, [&](const Face& small, Id node, const Face& host, const Point& xi) {
    const double gap = norm(map_to_physical(host, xi) - node_coordinates(T)[node]);
    if (gap > contacts.radii[node] &&
        !is_in_place(node_coordinates(T)[node], map_to_physical(host, xi), 0))
      findings.add(FaultKind::hanging_node, {node},
                   faces_beside(T, num_dims(small), top, Periodicity::ignored)[id(small)],
                   message(findings.placed({node}), " is listed as hanging, but lies ", gap,
                           " from its place on the ", num_dims(host) == 1 ? "edge " : "face ",
                           findings.nodes(corner_nodes(host))));
  });
  const HangingFaces& facets = hanging_faces(T, top - 1);
  for (const Id host : ids_where(facets.roles.size(), [&](std::size_t f) {
         return facets.roles[f] == HangingFaces::partly_covered;
       })) {
    const Row<const Id> corners = corner_nodes(each_face(T, top - 1)[host]);
    findings.add(FaultKind::hanging_node, corners, face_incidence(T, top - 1, top)[host],
                 message("hanging facets cover only a part of the facet ", findings.nodes(corners),
                         ", so all of it counts as boundary; give its other pieces as faces"));
  }
}

/// Whether `build` works in every dimension. If not, its error is a fault.
template <class Build>
bool builds(const Mesh& mesh, FaultKind kind, Findings& findings, const Build& build) {
  try {
    for (int dim = num_dims(mesh); dim >= 0; --dim) static_cast<void>(build(dim));
    return true;
  } catch (const MeshError& error) {
    findings.add(kind, {}, {}, error.what());
    return false;
  }
}

void describe_topology(const Topology& T, Findings& findings, Diagnosis& result) {
  const bool glued =
      !periodic_links(T).empty() && builds(T, FaultKind::bad_periodic_link, findings,
                                           [&](int dim) { return periodic_faces(T, dim); });
  for (std::size_t link = 0; link < periodic_links(T).size(); ++link)
    if (periodic_links(T)[link].copies.empty())
      findings.add(FaultKind::bad_periodic_link, {}, {},
                   message("periodic link ", link,
                           " (counted from 0) pairs no nodes, and so glues nothing"));
  const Periodicity periodicity = glued ? Periodicity::glued : Periodicity::ignored;
  for (int dim = 0; dim <= num_dims(T); ++dim) {
    const Row<const Id> owners = glued ? periodic_faces(T, dim) : Row<const Id>();
    // A small face is a part of its host, which counts in its place.
    Marks counts(num_faces(T, dim), 1);
    for (Id face = 0; const Id owner : owners) {
      counts[face] = owner == face ? 1 : 0;
      ++face;
    }
    for (const HangingFace& small : hanging_faces(T, dim).small)
      counts[glued ? owners[small.face] : small.face] = 0;
    const std::int64_t count = std::ranges::count(counts, 1);
    result.euler_characteristic += dim % 2 == 0 ? count : -count;
  }
  const int dim = num_dims(T);
  result.num_components =
      dim == 0 ? num_faces(T, 0) : connected_components(T, dim, dim - 1, periodicity).count;
  const Windings windings = compare_windings(T, periodicity);
  result.orientable = !windings.conflict;
  result.oriented = result.orientable && std::ranges::count(windings.against.row(), true) == 0;
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

std::string_view name(FaultKind kind) {
  constexpr std::array<std::string_view, 10> names{
      "not conforming",      "bad periodic link", "coincident nodes", "hanging node",
      "split quadrilateral", "repeated cell",     "inverted cell",    "degenerate cell",
      "non-manifold facet",  "unused node"};
  detail::check_index(static_cast<int>(kind), names.size());
  return names[static_cast<std::size_t>(kind)];
}

Diagnosis diagnose(const Mesh& mesh, const DiagnoseOptions& options) {
  using namespace detail;
  check_tolerance(options.relative_tolerance);
  Findings findings(mesh);
  Diagnosis result;
  Topology T;
  result.conforming = builds(mesh, FaultKind::not_conforming, findings, [&](int dim) {
    if (dim == num_dims(mesh)) T = topology(complexify(mesh));
    hanging_faces(T, dim);
    return num_faces(T, dim);
  });

  const Contacts contacts = find_contacts(mesh, options.relative_tolerance);
  report_nodes(mesh, contacts, result.conforming ? nodes_at_hanging_faces(T) : Marks(), findings);
  const Buffer<Id> firsts = report_repeated_cells(mesh, findings);
  report_invalid_cells(mesh, findings);
  if (result.conforming) describe_topology(T, findings, result);
  if (result.conforming && num_dims(T) > 0) {
    report_flat_attachments(T, findings);
    report_hanging_faces(T, contacts, findings);
    find_hanging_nodes(T, contacts, findings);
    report_non_manifold_facets(T, firsts, findings);
    if (num_dims(T) == 3) report_split_quadrilaterals(T, findings);
  }
  result.faults = findings.take();
  return result;
}

} // namespace faceplex
