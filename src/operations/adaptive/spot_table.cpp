import faceplex.std;
import faceplex.operations;
import faceplex.base.buffer;
import faceplex.operations.cut_plan;
import faceplex.operations.spot_table;

namespace faceplex::detail {

SpotTable::SpotTable(Id num_nodes, const std::vector<PeriodicLink>& links)
    : num_nodes_(num_nodes), links_(links.size()) {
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

SpotTable::Entry& SpotTable::enter(const Spot& spot) {
  if (2 * (size_ + 1) > entries_.size()) {
    const std::vector<Entry> old = std::exchange(entries_, {});
    reserve_huge(entries_, 4 * old.size());
    entries_.resize(4 * old.size());
    for (const Entry& entry : old)
      if (entry.spot.corners[0] >= 0) entries_[slot_of(entry.spot)] = entry;
  }
  Entry& entry = entries_[slot_of(spot)];
  if (entry.spot.corners[0] < 0) ++size_;
  entry.spot = spot;
  return entry;
}

Id SpotTable::new_node() {
  return std::exchange(num_nodes_,
                       checked_count(static_cast<std::size_t>(num_nodes_) + 1, "nodes"));
}

void SpotTable::recall(const Spot& spot, Id node) { enter(spot).node = node; }

Id SpotTable::node_at(const Spot& spot, Id known) {
  Entry& entry = enter(spot);
  if (std::exchange(entry.has_images, true)) return entry.node;
  if (entry.node < 0) entry.node = known >= 0 ? known : new_node();
  const Id node = entry.node;
  for (const auto& [way, image] : images_of(spot)) {
    const Id other = node_at(image, partner(node, way));
    pair_up(way % 2 == 0 ? node : other, way % 2 == 0 ? other : node, way / 2);
  }
  return node;
}

void SpotTable::list_images(const Spot& spot, std::vector<Spot>& all) const {
  all.assign(1, spot);
  for (std::size_t next = 0; next < all.size(); ++next)
    for (const auto& step : images_of(all[next]))
      if (std::ranges::find(all, step.second) == all.end()) all.push_back(step.second);
}

void SpotTable::raise(const Spot& spot, Cutting state, Cutting of_images,
                      std::vector<Spot>& newly_cut) {
  Entry& entry = enter(spot);
  if (entry.state >= state) return;
  if (std::exchange(entry.state, state) == Cutting::none) newly_cut.push_back(spot);
  for (const auto& step : images_of(spot))
    if (step.second != spot) raise(step.second, std::max(state, of_images), of_images, newly_cut);
}

} // namespace faceplex::detail
