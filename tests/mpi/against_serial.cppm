/// Compares a distributed mesh with the serial one that every rank of a test also has.
module;
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <mpi.h>

export module against_serial;

import faceplex;
import faceplex.mpi;
import test_support;

namespace fp = faceplex;
using fp::GlobalId;
using fp::Id;

export namespace test {

int own_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int num_ranks() {
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

using Numbers = std::vector<GlobalId>;

Numbers over_ranks(Numbers values, MPI_Op operation) {
  values.push_back(0);
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T,
                operation, MPI_COMM_WORLD);
  values.pop_back();
  return values;
}

/// `dealt` multiplies node ids by this, to take them past 32 bits.
inline constexpr GlobalId sparse = 5'000'000'029;

/// This rank's share when each point, face and periodic pair goes to a random one of `ranks` ranks.
fp::MeshSlice dealt(const fp::Mesh& mesh, unsigned seed, int ranks = num_ranks()) {
  std::mt19937 random(seed);
  const auto is_mine = [&] {
    return std::cmp_equal(random() % static_cast<unsigned>(ranks), own_rank());
  };
  fp::MeshSlice slice{.points = {{}, fp::num_ambient_dims(mesh)}};
  for (const std::size_t node : random_order(fp::node_coordinates(mesh).size(), random)) {
    if (!is_mine()) continue;
    slice.points.coordinates.push_back(fp::node_coordinates(mesh)[node]);
    slice.point_ids.push_back(sparse * static_cast<GlobalId>(node));
  }
  for (int dim = 0; dim <= fp::num_dims(mesh); ++dim)
    for (Id position = 0; const fp::Face face : fp::each_face(mesh, dim)) {
      if (!is_mine()) continue;
      fp::GlobalFaceBlock& block = slice.faces.emplace_back();
      block.spaces = {fp::reference_space(face)};
      block.nodes.push_back(fp::nodes(face));
      for (GlobalId& node : block.nodes.values()) node *= sparse;
      if (dim == fp::num_dims(mesh)) slice.cell_ids.push_back(id(face));
      for (const std::string& name : fp::group_names(mesh, dim))
        if (std::ranges::binary_search(fp::group_faces(mesh, dim, name), id(face)))
          slice.groups.push_back({dim, name, {position}});
      ++position;
    }
  for (const auto& [copies, originals] : fp::periodic_links(mesh)) {
    fp::GlobalPeriodicLink& link = slice.periodic_links.emplace_back();
    for (std::size_t i = 0; i < copies.size(); ++i) {
      if (!is_mine()) continue;
      link.copies.push_back(sparse * copies[i]);
      link.originals.push_back(sparse * originals[i]);
    }
  }
  return slice;
}

/// Finds each local face in the serial mesh by its corners, and compares all that is said of it.
class Comparison {
public:
  Comparison(const fp::DistributedMesh& local, const fp::Mesh& whole, GlobalId id_step = 1)
      : local_(local), whole_(fp::topology(fp::complexify(whole))), top_(fp::num_dims(whole)),
        from_slices_(id_step == sparse) {
    for (const GlobalId id : fp::input_node_ids(local))
      nodes_.push_back(static_cast<Id>(id / id_step));
    for (int dim = 0; dim <= top_; ++dim) {
      std::map<std::set<Id>, Id> by_corners;
      for (const fp::Face face : fp::each_face(whole_, dim))
        by_corners[corners(face, fp::List<Id>(fp::nodes(face)))] = id(face);
      for (const fp::Face face : fp::each_face(local, dim))
        faces_[dim].push_back(by_corners.at(corners(face, serial_nodes(face))));
    }
  }

  /// The names of the checks that fail on this rank.
  std::string faults(fp::Ghosts ghosts) {
    check_numbering(fp::node_numbering(local_), nodes_, fp::num_nodes(whole_));
    for (std::size_t node = 0; node < nodes_.size(); ++node)
      expect(fp::node_coordinates(local_)[node] == fp::node_coordinates(whole_)[nodes_[node]],
             "points");
    expect(fp::num_ambient_dims(local_) == fp::num_ambient_dims(whole_), "ambient dimensions");
    expect(fp::input_cell_ids(local_) == faces_[top_], "input ids of cells");
    for (int dim = 0; dim <= top_; ++dim) {
      check_faces(dim);
      check_periodicity(dim, check_numbering(fp::face_numbering(local_, dim), faces_[dim],
                                             fp::num_faces(whole_, dim)));
    }
    check_facets();
    check_ghost_cells(ghosts);
    std::string text = first_violation(local_);
    for (const std::string& fault : faults_) text += fault + "; ";
    return text;
  }

private:
  void expect(bool holds, const char* what) {
    if (!holds) faults_.insert(what);
  }

  static std::set<Id> corners(fp::Face face, const std::vector<Id>& nodes) {
    return {nodes.begin(), nodes.begin() + fp::num_vertices(fp::reference_space(face))};
  }

  [[nodiscard]] std::vector<Id> serial_nodes(fp::Face face) const {
    std::vector<Id> result;
    for (const Id node : fp::nodes(face)) result.push_back(nodes_[static_cast<std::size_t>(node)]);
    return result;
  }

  [[nodiscard]] Id serial_id(fp::Face face) const {
    return faces_.at(num_dims(face))[static_cast<std::size_t>(id(face))];
  }

  /// Returns the global id of each serial one.
  Numbers check_numbering(const fp::Numbering& numbering, const std::vector<Id>& serial, Id count) {
    const auto size = static_cast<std::size_t>(count);
    const auto owners = fp::owners(numbering);
    const auto ids = fp::global_ids(numbering);
    Numbers claims(size), holders(size), global(size), owner(size);
    std::vector<Id> owned;
    for (std::size_t i = 0; i < serial.size(); ++i) {
      const auto at = static_cast<std::size_t>(serial[i]);
      holders[at] = 1;
      if (owners[i] != own_rank()) continue;
      claims[at] = 1;
      global[at] = ids[i];
      owner[at] = own_rank();
      expect(owned.empty() || ids[i] == ids[owned.back()] + 1, "contiguous ids");
      owned.push_back(static_cast<Id>(i));
    }
    for (Numbers* numbers : {&claims, &holders, &global, &owner})
      *numbers = over_ranks(*numbers, MPI_SUM);
    const std::set<GlobalId> distinct(global.begin(), global.end());
    expect(fp::global_count(numbering) == count, "global count");
    expect(claims == Numbers(size, 1), "one owner");
    expect(distinct.size() == size && (size == 0 || *distinct.rbegin() == count - 1),
           "ids without gaps");
    expect(fp::owned_ids(numbering) == owned, "owned ids");

    std::vector<Id> pairs(2 * serial.size(), 1);
    for (const Id i : owned)
      pairs[2 * static_cast<std::size_t>(i)] = serial[static_cast<std::size_t>(i)];
    Numbers ones;
    for (std::size_t i = 0; i < serial.size(); ++i) ones.insert(ones.end(), {1, -2});
    fp::update_ghosts(numbering, pairs, 2);
    fp::accumulate_ghosts(numbering, ones, 2);
    for (std::size_t i = 0; i < serial.size(); ++i) {
      const auto at = static_cast<std::size_t>(serial[i]);
      expect(ids[i] == global[at] && owners[i] == owner[at], "ghosts agree with owners");
      expect(pairs[2 * i] == serial[i], "update");
      const GlobalId sum = owners[i] == own_rank() ? holders[at] : 1;
      expect(ones[2 * i] == sum && ones[(2 * i) + 1] == -2 * sum, "accumulation");
    }
    return global;
  }

  /// Equal node orders make the gluing equation, checked on each rank, hold across them too.
  void check_faces(int dim) {
    expect(fp::group_names(local_, dim) == fp::group_names(whole_, dim), "group names");
    expect(check_gluing(local_, dim, top_).wrong == 0, "gluing");
    Numbers digests;
    for (const fp::Face face : fp::each_face(local_, dim)) {
      const fp::Face twin = fp::each_face(whole_, dim)[serial_id(face)];
      // Slices do not number their lower faces, so any of those around a face may give it its
      // order.
      if (!from_slices_ || !fp::each_face_around(twin, top_).empty())
        expect(fp::nodes(twin) == serial_nodes(face), "node order");
      GlobalId& digest = digests.emplace_back(0);
      for (const Id node : serial_nodes(face)) digest = ((digest * 1009) + node) % 1'000'000'007;
      expect(fp::reference_space(twin) == fp::reference_space(face), "space");
      for (const std::string& name : fp::group_names(local_, dim))
        expect(std::ranges::binary_search(fp::group_faces(local_, dim, name), id(face)) ==
                   std::ranges::binary_search(fp::group_faces(whole_, dim, name), id(twin)),
               "groups");
    }
    Numbers at_owners = digests;
    fp::update_ghosts(fp::face_numbering(local_, dim), at_owners);
    expect(digests == at_owners, "one node order on all ranks");
  }

  void check_periodicity(int dim, const Numbers& global) {
    for (const fp::Face face : fp::each_face(local_, dim)) {
      const Id twin = serial_id(face);
      expect(fp::global_periodic_faces(local_, dim)[id(face)] ==
                 global[static_cast<std::size_t>(fp::periodic_faces(whole_, dim)[twin])],
             "periodic owner");
      expect(fp::global_periodic_faces_permutation_id(local_, dim)[id(face)] ==
                 fp::periodic_faces_permutation_id(whole_, dim)[twin],
             "periodic permutation");
    }
  }

  void check_facets() {
    for (const auto periodicity : {fp::Periodicity::ignored, fp::Periodicity::glued}) {
      const fp::Ids outer = fp::select_faces(whole_, top_ - 1, fp::boundary(whole_, periodicity));
      const auto is_outer = [&](fp::Face F) {
        return std::ranges::binary_search(outer, serial_id(F));
      };
      expect(fp::select_faces(local_, top_ - 1, fp::global_boundary(local_, periodicity)) ==
                 fp::select_faces(local_, top_ - 1, is_outer),
             "boundary");
    }
    const auto is_cut = [&](fp::Face F) {
      return fp::each_face_around(F, top_).size() <
             fp::face_incidence(whole_, top_ - 1, top_)[serial_id(F)].size();
    };
    expect(fp::select_faces(local_, top_ - 1, fp::cut_facets(local_)) ==
               fp::select_faces(local_, top_ - 1, is_cut),
           "cuts");
  }

  void check_ghost_cells(fp::Ghosts ghosts) {
    const int via = ghosts == fp::Ghosts::through_facets ? top_ - 1 : 0;
    std::set<Id> expected;
    for (Id next = 0; const fp::Face cell : fp::each_owned_face(local_, top_)) {
      expect(id(cell) == next++, "owned cells first");
      expected.insert(serial_id(cell));
      if (ghosts == fp::Ghosts::none) continue;
      const auto row =
          fp::face_neighbors(whole_, top_, via, fp::Periodicity::glued)[serial_id(cell)];
      expected.insert(row.begin(), row.end());
      for (const fp::Face F : fp::each_face_around(cell, top_ - 1))
        expect(
            fp::each_periodic_face_around(F, top_).size() ==
                fp::each_periodic_face_around(fp::each_face(whole_, top_ - 1)[serial_id(F)], top_)
                    .size(),
            "both sides of a facet");
    }
    expect(std::ranges::is_permutation(expected, faces_[top_]), "ghost cells");
  }

  fp::DistributedMesh local_;
  fp::Topology whole_;
  int top_;
  bool from_slices_;
  std::vector<Id> nodes_;
  std::map<int, std::vector<Id>> faces_;
  std::set<std::string> faults_;
};

} // namespace test
