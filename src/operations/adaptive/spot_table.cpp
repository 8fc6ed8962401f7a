#include <cassert>

import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.operations.spot;
import faceplex.operations.spot_table;

namespace faceplex::detail {

SpotTable::SpotTable(Id num_nodes, const std::vector<PeriodicLink>& links,
                     std::size_t expected_size)
    : entries_(1), buckets_(std::bit_ceil(2 * expected_size + 64), 0), edge_of_(num_nodes, 0),
      num_nodes_(num_nodes), links_(links.size()) {
  reserve_huge(entries_, expected_size);
  for (std::size_t link = 0; link < links.size(); ++link)
    for (std::size_t i = 0; i < links[link].copies.size(); ++i)
      pair_up(links[link].originals[i], links[link].copies[i], link);
}

void SpotTable::pair_up(Id original, Id copy, std::size_t link) {
  if (partner(original, 2 * link) >= 0) return;
  partners_[original].push_back({2 * link, copy});
  partners_[copy].push_back({(2 * link) + 1, original});
  links_[link].copies.push_back(copy);
  links_[link].originals.push_back(original);
}

Id SpotTable::partner(Id node, std::size_t way) const {
  const auto found = partners_.find(node);
  if (found == partners_.end()) return -1;
  const auto known = std::ranges::find(found->second, way, &Partner::way);
  return known == found->second.end() ? -1 : known->node;
}

std::vector<std::pair<std::size_t, Spot>> SpotTable::images_of(const Spot& spot) const {
  std::vector<std::pair<std::size_t, Spot>> images;
  const auto found = partners_.find(spot.corners[0]);
  if (found == partners_.end()) return images;
  for (const Partner& first : found->second)
    if (const Spot image = spot.mapped([&](Id corner) { return partner(corner, first.way); });
        image.corners[0] >= 0)
      images.emplace_back(first.way, image);
  return images;
}

Id SpotTable::enter(const Spot& spot) {
  assert(0 <= spot.corners[0] && spot.corners[0] < spot.corners[1]);
  if (const Id known = index_of(spot); known > 0) return known;
  const Id index = checked_count(entries_.size(), "or more new nodes");
  entries_.push_back({spot});
  const bool grows = entries_.size() > buckets_.size();
  if (grows) buckets_.assign(4 * buckets_.size(), 0);
  for (Id i = grows ? 1 : index; i <= index; ++i)
    entries_[i].next = std::exchange(buckets_[bucket_of(entries_[i].spot)], i);
  return index;
}

void SpotTable::set_node(Id index, Id node) {
  assert(entries_[index].node < 0 || entries_[index].node == node);
  entries_[index].node = node;
  const Spot& spot = entries_[index].spot;
  if (spot != Spot::middle_of(spot.corners[0], spot.corners[1])) return;
  if (node >= edge_of_.count())
    edge_of_.resize(edge_of_.size() + (edge_of_.size() / 4) +
                    static_cast<std::size_t>(node - edge_of_.count()) + 1);
  edge_of_[node] = index;
}

Id SpotTable::new_node() {
  return std::exchange(num_nodes_,
                       checked_count(static_cast<std::size_t>(num_nodes_) + 1, "nodes"));
}

void SpotTable::recall(const Spot& spot, Id node) { set_node(enter(spot), node); }

Id SpotTable::node_at(const Spot& spot, Id known) {
  const Id index = enter(spot);
  if (entries_[index].node < 0) set_node(index, known >= 0 ? known : new_node());
  const Id node = entries_[index].node;
  if (links_.empty() || std::exchange(entries_[index].has_images, true)) return node;
  for (const auto& [way, image] : images_of(spot)) {
    const Id other = node_at(image, partner(node, way));
    pair_up(way % 2 == 0 ? node : other, way % 2 == 0 ? other : node, way / 2);
  }
  return node;
}

void SpotTable::raise(const Spot& spot, Cutting state, Cutting of_images,
                      std::vector<Spot>& newly_cut) {
  Entry& entry = entries_[enter(spot)];
  if (entry.state >= state) return;
  if (std::exchange(entry.state, state) < Cutting::cut) newly_cut.push_back(spot);
  if (links_.empty()) return;
  for (const auto& step : images_of(spot))
    if (step.second != spot) raise(step.second, of_images, of_images, newly_cut);
}

} // namespace faceplex::detail
