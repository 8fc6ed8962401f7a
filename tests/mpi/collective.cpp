// Collective questions and exchanges, against their serial forms.
#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <mpi.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import test_support;
import against_serial;
import mpi_fixtures;

namespace fp = faceplex;
using fp::collective;
using namespace test;

namespace {

std::multiset<std::string> in_words(const fp::Diagnosis& found) {
  std::multiset<std::string> words{std::to_string(found.num_components) + " " +
                                   std::to_string(found.euler_characteristic) +
                                   (found.oriented ? " oriented" : "")};
  for (const fp::Fault& fault : found.faults) {
    std::string text(fp::name(fault.kind));
    for (const fp::Id node : std::set(fault.nodes.begin(), fault.nodes.end()))
      text += " " + std::to_string(node);
    for (const fp::Id cell : fault.cells) text += " c" + std::to_string(cell);
    words.insert(text);
  }
  return words;
}

/// Whether one signed renumbering takes the unknowns of every cell to the serial ones, on all
/// ranks.
bool is_serial_map(const fp::DistributedMesh& part, const fp::DistributedDofMap& map,
                   const fp::DofMap& serial) {
  const int top = fp::num_dims(part);
  const auto size = static_cast<std::size_t>(fp::num_dofs(serial));
  Numbers highest(size, std::numeric_limits<fp::GlobalId>::min());
  Numbers lowest(size, std::numeric_limits<fp::GlobalId>::max());
  for (const fp::Face cell : fp::each_face(part, top)) {
    const fp::GlobalId same = fp::input_cell_ids(part)[id(cell)];
    for (std::size_t i = 0; const fp::Id dof : fp::face_dofs(map, top)[id(cell)]) {
      const auto other = static_cast<std::size_t>(fp::face_dofs(serial, top)[same][i]);
      const fp::GlobalId value = (fp::global_ids(fp::dof_numbering(map))[dof] + 1) *
                                 fp::face_dof_signs(map, top)[id(cell)][i] *
                                 fp::face_dof_signs(serial, top)[same][i];
      highest[other] = std::max(highest[other], value);
      lowest[other] = std::min(lowest[other], value);
      ++i;
    }
  }
  highest = over_ranks(highest, MPI_MAX);
  lowest = over_ranks(lowest, MPI_MIN);
  std::set<fp::GlobalId> seen;
  for (std::size_t dof = 0; dof < size; ++dof)
    if (lowest[dof] <= highest[dof] &&
        (lowest[dof] != highest[dof] || !seen.insert(std::abs(lowest[dof])).second))
      return false;
  return fp::global_count(fp::dof_numbering(map)) == fp::num_dofs(serial);
}

} // namespace

TEST_CASE("measure, closure and diagnose see the whole mesh") {
  for (unsigned seed = 0; const auto& [name, given] : meshes()) {
    const auto [whole, part] = whole_and_part(given, ++seed);
    CAPTURE(name, own_rank());
    CHECK(std::abs((fp::measure(part, collective) / fp::measure(whole)) - 1) < 1e-12);
    CHECK(in_words(fp::diagnose(part, collective)) == in_words(fp::diagnose(whole)));
    const int dim = fp::num_dims(whole) - 1;
    const fp::Closure expected = fp::closure(whole, dim, fp::boundary(whole));
    const fp::Closure found = fp::closure(part, dim, fp::global_boundary(part), collective);
    for (fp::Id node = 0; const fp::GlobalId id : fp::input_node_ids(part))
      CHECK(std::ranges::binary_search(found.nodes, node++) ==
            std::ranges::binary_search(expected.nodes, id / sparse));
    for (std::size_t low = 0; std::cmp_less_equal(low, dim); ++low) {
      const auto owners = fp::owners(fp::face_numbering(part, static_cast<int>(low)));
      CHECK(over_ranks({std::ranges::count(found.faces[low], own_rank(),
                                           [&](fp::Id face) { return owners[face]; })},
                       MPI_SUM)[0] == std::ssize(expected.faces[low]));
    }
  }
}

TEST_CASE("locate and evaluate find each rank's points on any rank") {
  for (unsigned seed = 0; const auto& [name, given] : meshes()) {
    const auto [whole, part] = whole_and_part(given, ++seed);
    std::mt19937 random(seed + static_cast<unsigned>(100 * own_rank()));
    std::vector<fp::Point> points{fp::node_coordinates(whole)[own_rank() % 3],
                                  {std::nan(""), 0, 0}};
    for (int i = 0; i < 6 * (own_rank() % 3); ++i) {
      fp::Point& point = points.emplace_back();
      for (int k = 0; k < fp::num_ambient_dims(whole); ++k)
        point[static_cast<std::size_t>(k)] = std::uniform_real_distribution(-0.5, 2.5)(random);
    }
    for (const double reach : {0.0, 0.3, std::numeric_limits<double>::infinity()}) {
      CAPTURE(name, own_rank(), reach);
      const std::vector<fp::Location> expected = fp::locate(whole, points, {.max_distance = reach});
      const std::vector<fp::GlobalLocation> found =
          fp::locate(part, points, {.max_distance = reach}, collective);
      CHECK(std::ranges::equal(found, expected,
                               [](const fp::GlobalLocation& a, const fp::Location& b) {
                                 return a.inside == b.inside &&
                                        (a.input_cell == b.cell ||
                                         (!b.inside && std::abs(a.distance - b.distance) < 1e-9));
                               }));
      if (name == "polyhedra") continue;
      CHECK(std::ranges::equal(
          fp::evaluate(part, fp::flatten(fp::node_coordinates(part)), found, 3, collective),
          fp::evaluate(whole, fp::flatten(fp::node_coordinates(whole)), expected, 3),
          [](double a, double b) {
            return std::abs(a - b) < 1e-6 || (std::isnan(a) && std::isnan(b));
          }));
    }
  }
}

TEST_CASE("unknowns are the serial ones, with the owned ones first") {
  for (unsigned seed = 0; const auto& [name, given] : meshes()) {
    const auto [whole, part] = whole_and_part(given, ++seed);
    const int order = name == "polyhedra" ? 1 : 3;
    for (const fp::DofLayout& layout :
         {fp::lagrange_layout(order), fp::nedelec_layout(1),
          fp::raviart_thomas_layout(std::min(order, 2)), fp::discontinuous_layout(0)}) {
      CAPTURE(name, own_rank(), layout.size());
      const fp::DofOptions options{fp::Periodicity::glued, 1 + static_cast<int>(seed % 2)};
      const fp::DistributedDofMap map = fp::dof_map(part, layout, options, collective);
      const fp::DofMap serial = fp::dof_map(whole, layout, options);
      CHECK(is_serial_map(part, map, serial));
      const fp::Ids owned = fp::owned_ids(fp::dof_numbering(map));
      CHECK((owned.empty() || owned.back() + 1 == std::ssize(owned)));
      const int dim = fp::num_dims(whole) - 1;
      const fp::Ids held = fp::closure_dofs(map, dim, fp::global_boundary(part), collective);
      CHECK(over_ranks(
                {std::ranges::count_if(held, [&](fp::Id dof) { return dof < std::ssize(owned); })},
                MPI_SUM)[0] == std::ssize(fp::closure_dofs(serial, dim, fp::boundary(whole))));
    }
  }
}

TEST_CASE("exchanges of unknowns cross periodic boundaries") {
  const auto [whole, part] = whole_and_part(periodic_cells(fp::Shape::hexahedron, 2, 1), 1);
  const auto map = fp::dof_map(part, fp::lagrange_layout(3),
                               {.periodicity = fp::Periodicity::glued}, collective);
  const std::vector<fp::Point> own = fp::dof_coordinates(map);
  std::vector<fp::Point> of_owners = own;
  fp::update_ghosts(fp::dof_numbering(map), of_owners);
  CHECK(std::ranges::equal(own, of_owners, [](const fp::Point& a, const fp::Point& b) {
    return std::ranges::all_of(a - b,
                               [](double x) { return std::abs(std::remainder(x, 2)) < 1e-12; });
  }));
}

TEST_CASE("exchanges in halves overlap, and report values that do not fit") {
  const auto mesh = fp::cartesian_mesh({0, 1, 0, 1}, {7, 6}, MPI_COMM_WORLD);
  const fp::Numbering nodes = fp::node_numbering(mesh);
  const std::size_t size = fp::owners(nodes).size();
  std::vector<int> ranks(size, own_rank());
  std::vector<double> holders(2 * size, 1);
  fp::GhostExchange first = fp::start_update_ghosts(nodes, ranks);
  fp::GhostExchange second = fp::start_accumulate_ghosts(nodes, holders, 2);
  CHECK(std::abs(fp::measure(mesh, collective) - 1) < 1e-12);
  fp::finish(second);
  fp::finish(first);
  fp::finish(second);
  CHECK(fp::owners(nodes) == ranks);
  fp::GlobalId total = 0;
  for (const fp::Id node : fp::owned_ids(nodes))
    total += static_cast<fp::GlobalId>(holders[(2 * static_cast<std::size_t>(node)) + 1]);
  CHECK(over_ranks({total - fp::num_nodes(mesh)}, MPI_SUM)[0] == 0);
  for (const int owner : ranks)
    CHECK((owner == own_rank() || std::ranges::binary_search(fp::neighbor_ranks(nodes), owner)));
  int relation = MPI_UNEQUAL;
  MPI_Comm_compare(fp::communicator(mesh), MPI_COMM_WORLD, &relation);
  CHECK((relation == MPI_CONGRUENT && fp::communicator(nodes) == fp::communicator(mesh)));

  const bool hears_from_first = own_rank() == 0 || std::ranges::count(ranks, 0) > 0;
  if (own_rank() == 0) ranks.pop_back();
  fp::GhostExchange spoilt = fp::start_update_ghosts(nodes, ranks);
  CHECK((refusal([&] { fp::finish(spoilt); },
                 {own_rank() == 0 ? "expected 1 for each" : "rank 0 exchanges"}) == "ok") ==
        hears_from_first);
}
