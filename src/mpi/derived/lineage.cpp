#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.assembly;
import faceplex.mpi.communicator;
import faceplex.mpi.directory;
import faceplex.mpi.distribution;
import faceplex.mpi.lineage;
import faceplex.mpi.portion;
import faceplex.mpi.slicing;
import faceplex.mpi.words;
import faceplex.operations.node_origins;

namespace faceplex::mpi {
namespace {

using detail::NodeTerm;
using Terms = std::vector<NodeTerm>;

void add_scaled(Terms& sum, Row<const NodeTerm> terms, double factor) {
  for (const auto& [node, weight] : terms) {
    const auto known = std::ranges::find(sum, node, &NodeTerm::node);
    (known == sum.end() ? sum.emplace_back(NodeTerm{node, 0}) : *known).weight += factor * weight;
  }
}

void append_row(Sums& sums, Row<const NodeTerm> terms) {
  sums.terms.insert(sums.terms.end(), terms.begin(), terms.end());
  sums.ends.push_back(sums.terms.size());
}

void append_own(Sums& sums, Id node) {
  const NodeTerm itself{node, 1};
  append_row(sums, {&itself, 1});
}

Sums identity(Id size) {
  Sums sums;
  for (Id node = 0; node < size; ++node) append_own(sums, node);
  return sums;
}

/// The sums of the nodes of `step`, given those of its parent's nodes.
Sums through(const DerivedMesh& step, const Sums& before) {
  const detail::Ancestry& ancestry = ancestry_of(step);
  const std::size_t size = ancestry.parent_nodes.size();
  const std::size_t first_new = size - (ancestry.origins ? ancestry.origins->num_new_nodes : 0);
  Sums sums;
  for (std::size_t node = 0; node < first_new; ++node)
    append_row(sums, before[ancestry.parent_nodes[node]]);
  Terms terms;
  Terms sum;
  for (std::size_t node = first_new; node < size; ++node) {
    ancestry.origins->terms_of(node - first_new, terms);
    sum.clear();
    for (const auto& [other, weight] : terms)
      add_scaled(sum, (ancestry.origins->is_adapted ? sums : before)[other], weight);
    append_row(sums, sum);
  }
  return sums;
}

/// Each node in terms of the corners of the face that it lies inside.
Sums among_corners(const Topology& mesh) {
  ById<std::pair<int, Id>> holders(num_nodes(mesh), {0, 0});
  for (int dim = 1; dim <= num_dims(mesh); ++dim)
    for (const Face face : each_face(mesh, dim))
      for (const Id local : interior_nodes(reference_space(face)))
        holders[nodes(face)[local]] = {dim, id(face)};
  Sums sums;
  Terms terms;
  for (Id node = 0; node < holders.count(); ++node) {
    terms = {{node, 1}};
    if (const auto [dim, holder] = holders[node]; dim > 0) {
      const Face face = each_face(mesh, dim)[holder];
      const ReferenceSpace linear = lagrange_space(shape(face), 1);
      const Point& xi = node_coordinates(
          reference_space(face))[std::ranges::find(nodes(face), node) - nodes(face).begin()];
      detail::set_terms(terms, data_of(linear),
                        {nodes(face).data(), static_cast<std::size_t>(num_nodes(linear))}, xi, {},
                        {});
    }
    append_row(sums, terms);
  }
  return sums;
}

/// `name(corner)` is the id that a corner goes by, or -1, in which case there is no key.
template <class Name>
std::optional<Key> key_of(Row<const NodeTerm> terms, const Name& name) {
  Key key = no_nodes;
  for (const auto& [corner, weight] : terms) {
    // Weights are simple fractions up to rounding, and the shift keeps all of those off the steps.
    const auto steps = static_cast<Word>(std::floor((weight * 0x1p20) + (1 / std::numbers::pi)));
    if (steps == 0) continue;
    const Word id = name(corner);
    if (id < 0) return std::nullopt;
    add_to_key(key, id, steps);
  }
  return key;
}

/// Gives the cells and nodes that the ranks have made their input ids, and assembles a mesh of
/// them.
///
/// Only the owner of a parent passes its cells on, and only one rank *supplies* each node: its
/// point, its groups and later its values. `places_` has each node as a sum over the parent's
/// corners, which is the same on all ranks up to rounding, and gives its key.
class Deriver {
public:
  Deriver(const DistributedMesh& parent, const SerialSteps& serial)
      : parent_(parent), serial_(serial), comm_(*distribution_of(parent)->comm),
        dim_(num_dims(serial.steps.back())),
        lineage_(
            make_shared<Lineage>(Lineage{node_numbering(parent), face_numbering(parent, dim_)})) {}

  DistributedMesh build() {
    name_cells();
    MeshSlice slice;
    comm_.together([&] {
      local_ = topology(serial_.steps.back());
      faces_ = faces_to_pass(local_, cell_ids_);
      places_ = follow(among_corners(parent_));
    });
    name_nodes();
    slice.periodic_links = links();
    comm_.together([&] {
      for (int dim = 0; dim <= dim_; ++dim) add_faces(slice, local_, dim, faces_[dim], node_ids_);
      std::erase_if(slice.groups, [&](const Group& group) {
        return !serial_.scaffold.empty() && group.name == serial_.scaffold;
      });
      slice.cell_ids = lineage_->cell_ids;
      add_nodes(slice, local_, supplies_, node_ids_);
      const Sums sums = follow(identity(num_nodes(parent_)));
      for (Id node = 0; node < supplies_.count(); ++node)
        if (supplies_[node] != 0) append_row(lineage_->sums, sums[node]);
      lineage_->node_ids = slice.point_ids;
    });
    places_ = {};
    return assemble(make_portion(std::move(slice), comm_), distribution_of(parent_)->options,
                    distribution_of(parent_)->comm, lineage_);
  }

private:
  [[nodiscard]] Sums follow(Sums sums) const {
    for (const DerivedMesh& step : serial_.steps) sums = through(step, sums);
    assert(std::cmp_equal(sums.ends.size(), num_nodes(serial_.steps.back())));
    return sums;
  }

  /// For each node or cell of the last step, the parent's that it is or is part of; or -1.
  template <class Parents>
  [[nodiscard]] ById<Id> traced(const Parents& parents_of) const {
    ById<Id> ids;
    for (const Id index : parents_of(serial_.steps.back())) ids.push_back(index);
    for (std::size_t i = serial_.steps.size() - 1; i-- > 0;) {
      const Ids parents = parents_of(serial_.steps[i]);
      for (Id& index : ids) index = index < 0 ? -1 : parents[index];
    }
    return ids;
  }

  /// Cells that were not cut keep their ids. Otherwise they count from 0, by their parents' ids.
  void name_cells() {
    const NumberingData& old = *data_of(lineage_->parent_cells);
    const Row<const Word> old_ids = dim_ == num_dims(parent_) ? face_file_numbers(parent_, dim_)
                                                              : Row<const Word>(old.global_ids);
    ById<Id> parents;
    ById<Word> counts(old.owners.size(), 0);
    Words ids;
    Words sizes;
    comm_.together([&] {
      parents = traced([&](const DerivedMesh& step) { return parent_faces(step, dim_); });
      for (const Id parent : parents) ++counts[parent];
      for (const Id face : old.owned) {
        ids.push_back(old_ids[face]);
        sizes.push_back(counts[face]);
      }
    });
    if (serial_.cuts) ids = sums_in_order(ids, sizes, comm_);
    comm_.together([&] {
      ById<Word> next(old.owners.size(), -1);
      for (std::size_t i = 0; const Id face : old.owned) next[face] = ids[i++];
      for (const Id parent : parents) {
        cell_ids_.push_back(next[parent] < 0 ? -1 : next[parent]++);
        if (cell_ids_.back() < 0) continue;
        lineage_->cell_ids.push_back(cell_ids_.back());
        lineage_->cell_parents.push_back(parent);
      }
    });
  }

  /// The ranks that use a node meet in the order of its key, where it gets its id and one supplier.
  void name_nodes() {
    const Row<const Word> old_ids = node_file_numbers(parent_);
    const Word last = comm_.max(old_ids.empty() ? 0 : old_ids.back());
    const Mail claims = comm_.post([&](Mail& out) {
      const ById<Id> parents = traced([](const DerivedMesh& step) { return parent_nodes(step); });
      const Flags is_used = nodes_to_pass(local_, faces_);
      for (Id node = 0; node < is_used.count(); ++node) {
        if (is_used[node] == 0) continue;
        const Key key =
            key_of(places_[node], [&](Id corner) { return old_ids[corner]; }).value_or(no_nodes);
        const bool knows_best = !serial_.knows_best.empty() && serial_.knows_best[node] != 0;
        put(out[rank_in_order(key[0], last, comm_)], key[0], key[1], key[2], !knows_best, node,
            parents[node] < 0 ? -1 : old_ids[parents[node]]);
      }
    });
    /// Of the bids for one key, the least supplies the node.
    struct Bid {
      Key key;
      bool steps_back;
      int rank;
      Id node;
      /// Its input id in the parent, or -1.
      Word old_id;
    };
    std::vector<Bid> bids;
    const auto starts_run = [&](std::size_t i) { return i == 0 || bids[i].key != bids[i - 1].key; };
    Word num_new = 0;
    comm_.together([&] {
      read_each(claims, [&](int rank, Reader& in) {
        bids.push_back(
            {{in.word(), in.word(), in.word()}, in.word() != 0, rank, in.small(), in.word()});
      });
      std::ranges::sort(bids, {}, [](const Bid& bid) {
        return std::tie(bid.key, bid.steps_back, bid.rank, bid.node);
      });
      for (std::size_t i = 0; i < bids.size(); ++i)
        num_new += starts_run(i) && bids[i].old_id < 0 ? 1 : 0;
    });
    if (comm_.sum(num_new) > Claim::by_lower_face(3) - 1 - last)
      throw MeshError(message("there is no room for the ids of new nodes past ", last));
    Word next = last + 1 + comm_.sum_before(num_new);
    const Mail awards = comm_.post([&](Mail& out) {
      Word id = 0;
      for (std::size_t i = 0; i < bids.size(); ++i) {
        if (starts_run(i)) id = bids[i].old_id < 0 ? next++ : bids[i].old_id;
        put(out[bids[i].rank], bids[i].node, id, starts_run(i));
      }
    });
    node_ids_.assign(places_.ends.size(), -1);
    supplies_.assign(places_.ends.size(), 0);
    read_each(awards, [&](int, Reader& in) {
      const Id node = in.small();
      assert(node_ids_[node] < 0 && "a node gets one award");
      node_ids_[node] = in.word();
      supplies_[node] = static_cast<char>(in.word());
    });
  }

  /// A node is a copy if all the corners that it lies among are, and its original has the same
  /// weights among their originals. `link_nodes_inside` cannot find it, as it needs both faces on
  /// one rank.
  std::vector<GlobalPeriodicLink> links() {
    std::vector<GlobalPeriodicLink> links(periodic_links(parent_).size());
    if (links.empty()) return links;
    const Row<const Word> old_ids = node_file_numbers(parent_);
    const std::vector<Partner>& partners = distribution_of(parent_)->partners;
    Keys offered;
    Words ids;
    Keys wanted;
    std::vector<std::pair<Id, Word>> askers;
    comm_.together([&] {
      for (Id node = 0; node < supplies_.count(); ++node)
        for (Id link = 0; supplies_[node] != 0 && std::cmp_less(link, links.size()); ++link)
          for (const bool is_copy : {false, true}) {
            const auto original_of = [&](Id corner) {
              const auto found =
                  std::ranges::lower_bound(partners, Partner{old_ids[corner], link, is_copy, 0});
              const bool is_there = found != partners.end() && found->node == old_ids[corner] &&
                                    found->link == link && found->is_copy == is_copy;
              return !is_there ? -1 : is_copy ? found->other : found->node;
            };
            const auto key = key_of(places_[node], original_of);
            if (!key) continue;
            (is_copy ? wanted : offered).push_back(*key);
            if (is_copy) askers.emplace_back(link, node_ids_[node]);
            if (!is_copy) ids.push_back(node_ids_[node]);
          }
    });
    const Words originals = fetch(offered, ids, 1, wanted, -1, comm_);
    assert(originals.size() == askers.size());
    for (std::size_t i = 0; i < originals.size(); ++i) {
      if (originals[i] < 0) continue;
      links[static_cast<std::size_t>(askers[i].first)].copies.push_back(askers[i].second);
      links[static_cast<std::size_t>(askers[i].first)].originals.push_back(originals[i]);
    }
    return links;
  }

  const DistributedMesh& parent_;
  const SerialSteps& serial_;
  const Communicator& comm_;
  int dim_;
  std::shared_ptr<Lineage> lineage_;
  Topology local_;
  Words cell_ids_;
  ById<std::vector<Id>> faces_;
  Sums places_;
  ById<Word> node_ids_;
  Flags supplies_;
};

} // namespace

DistributedMesh derived(const DistributedMesh& parent, const SerialSteps& serial) {
  assert(!serial.steps.empty());
  return Deriver(parent, serial).build();
}

DistributedMesh rebuilt(const DistributedMesh& parent, MeshSlice slice,
                        const DistributeOptions& options,
                        const std::function<void(Portion&)>& move) {
  const SharedCommunicator& comm = distribution_of(parent)->comm;
  const auto lineage = make_shared<Lineage>(
      Lineage{node_numbering(parent), face_numbering(parent, num_dims(parent))});
  comm->together([&] {
    lineage->node_ids = slice.point_ids;
    for (const Id node : owned_ids(lineage->parent_nodes)) append_own(lineage->sums, node);
    assert(lineage->sums.ends.size() == lineage->node_ids.size());
    lineage->cell_ids = slice.cell_ids;
    lineage->cell_parents = data_of(lineage->parent_cells)->owned;
  });
  Portion portion = make_portion(std::move(slice), *comm);
  if (move) move(portion);
  return assemble(std::move(portion), options, comm, lineage);
}

} // namespace faceplex::mpi
