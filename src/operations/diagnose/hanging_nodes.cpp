/// Where a node hangs, the facets on both sides have one cell, so only the boundary is searched.
#include <range/v3/view/chunk_by.hpp>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.message;
import faceplex.base.node_tree;
import faceplex.base.parallel;
import faceplex.base.parallel_lists;
import faceplex.topology.corners;
import faceplex.topology.hanging;
import faceplex.topology.sides;
import faceplex.operations.findings;

namespace faceplex::detail {
namespace {

/// A box round a face with sides along its longest chord and its normal, which stays tight round a
/// long, thin face that lies askew.
class Hull {
public:
  Hull(const Face& face, double margin) : origin_(node_coordinates(face)[0]), margin_(margin) {
    const NodePositions x = corner_positions(face);
    const Point chord =
        std::ranges::max(x, {}, [&](const Point& p) { return norm(p - origin_); }) - origin_;
    const Point normal = num_dims(face) == 2 ? loop_normal(x) : cross(chord, least_along(chord));
    axes_ = {unit(chord), unit(normal), unit(cross(chord, normal))};
    for (const Point& p : node_coordinates(face)) {
      extend(upright_, p);
      extend(askew_, turned(p));
    }
    size_ = norm(upright_.high - upright_.low);
    if (num_nodes(face) == num_vertices(reference_space(face))) return;
    // A curved face may bulge past its nodes.
    for (Box* box : {&upright_, &askew_}) {
      const Point bulge = 0.5 * (box->high - box->low);
      *box = {box->low - bulge, box->high + bulge};
    }
  }

  [[nodiscard]] double size() const noexcept { return size_; }

  [[nodiscard]] bool meets(const Box& box) const noexcept {
    if (!meet(upright_, box, margin_)) return false;
    const Point half = 0.5 * (box.high - box.low);
    const Point centre = turned(box.low + half);
    Point reach{};
    for (std::size_t i = 0; i < 3; ++i)
      for (std::size_t k = 0; k < 3; ++k) reach[i] += std::abs(axes_[i][k]) * half[k];
    return meet(askew_, {centre - reach, centre + reach}, margin_);
  }

private:
  static Point unit(const Point& v) { return norm(v) > 0 ? v / norm(v) : v; }

  static Point least_along(const Point& v) {
    Point axis{};
    const auto least = std::ranges::min_element(v, {}, [](double x) { return std::abs(x); });
    axis[static_cast<std::size_t>(least - v.begin())] = 1;
    return axis;
  }

  [[nodiscard]] Point turned(const Point& p) const noexcept {
    return {dot(axes_[0], p - origin_), dot(axes_[1], p - origin_), dot(axes_[2], p - origin_)};
  }

  Point origin_;
  double margin_;
  double size_ = 0;
  std::array<Point, 3> axes_{};
  Box upright_;
  Box askew_;
};

/// A node, and the face that it lies on.
using Hanging = std::pair<Id, Id>;

/// Of nodes that coincide, only the leader is searched for.
std::vector<Hanging> search(const Topology& T, const Contacts& contacts, Faces hosts) {
  const auto on_boundary = filled_with<std::uint8_t>(contacts.leaders.size(), 0);
  const Faces facets = boundary(T);
  parallel_for(facets.size(), [&](std::size_t i) {
    for (const Id node : corner_nodes(facets[i])) raise_flag(on_boundary[contacts.leaders[node]]);
  });
  // Those that the mesh says hang are meant to.
  for (const HangingNode& known : hanging_nodes(T)) on_boundary[contacts.leaders[known.node]] = 0;
  for (const HangingFace& small : hanging_faces(T, 0).small)
    on_boundary[contacts.leaders[face_nodes(T, 0)[small.face][0]]] = 0;
  const NodeTree tree(node_coordinates(T), marked_ids(on_boundary).row());
  const Faces cells = each_face(T, num_dims(T));
  const Table around =
      faces_beside(T, std::max(num_dims(T) - 1, 1), num_dims(T), Periodicity::ignored);

  std::vector<Hanging> found;
  std::mutex mutex;
  const auto try_host = [&](std::size_t i) {
    const Face host = hosts[i];
    const Face cell = cells[around[id(host)][0]];
    double radius = 0;
    for (const Id node : corner_nodes(host)) radius = std::max(radius, contacts.radii[node]);
    const Hull hull(host, radius);
    const auto try_node = [&](Id node, const Point& x) {
      const auto is_node = [&](Id corner) { return contacts.leaders[corner] == node; };
      if (hull.meets({x, x}) && std::ranges::none_of(corner_nodes(cell), is_node) &&
          contains(host, x, std::min(radius, contacts.radii[node]) / hull.size())) {
        const std::scoped_lock lock(mutex);
        found.emplace_back(node, id(host));
      }
    };
    if (hull.size() > 0) tree.search([&](const Box& box) { return hull.meets(box); }, try_node);
  };
  parallel_for(hosts.size(), try_host, 1024);
  std::ranges::sort(found);
  return found;
}

} // namespace

void find_hanging_nodes(const Topology& T, const Contacts& contacts, Findings& findings) {
  // The end of a segment can hang only on another segment.
  const int dim = num_dims(T);
  const Faces faces = each_face(T, std::max(dim - 1, 1));
  const std::vector<Hanging> found = search(T, contacts, dim == 1 ? faces : boundary(T));
  const auto same_node = [](const Hanging& a, const Hanging& b) { return a.first == b.first; };
  for (const auto run : found | ranges::views::chunk_by(same_node)) {
    const auto [node, first_host] = *run.begin();
    List<Id> hosts;
    for (const Hanging& each : run)
      hosts.push_back(
          faces_beside(T, num_dims(faces[0]), dim, Periodicity::ignored)[each.second][0]);
    List<Id> cells = node_faces(T, dim)[node];
    cells.insert(cells.end(), hosts.begin(), hosts.end());
    findings.add(FaultKind::hanging_node, {node}, std::move(cells),
                 message(findings.placed({node}), " hangs on the ", dim == 3 ? "face " : "edge ",
                         findings.nodes(corner_nodes(faces[first_host])), " of ",
                         findings.cells({hosts[0]})));
  }
}

} // namespace faceplex::detail
