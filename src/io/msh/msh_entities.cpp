#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.base.buffer;
import faceplex.io.allowance;
import faceplex.io.msh_entities;
import faceplex.io.msh_values;
import faceplex.io.notes;
import faceplex.io.reading;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

/// As in Gmsh, a name ends at its second quote.
std::string_view name_in(std::string_view quoted, const MshValues& in, Notes& notes) {
  if (quoted.empty()) return quoted;
  const std::size_t closing = std::min(quoted.find('"', 1), quoted.size());
  if (closing + 1 < quoted.size())
    notes.add("names with words after them", [&] {
      return message(in.place(&quoted.front()), ": ", quote(trimmed(quoted.substr(closing + 1))),
                     " follows a name, and is passed over");
    });
  return quoted.substr(1, closing - 1);
}

std::vector<std::int64_t> read_tags(MshValues& in) {
  std::vector<std::int64_t> tags(in.checked(in.large(), 1, "tags"));
  for (std::int64_t& tag : tags) tag = in.small();
  return tags;
}

} // namespace

void MshEntities::read_names(MshValues& in, Reading& reading) {
  for (std::int64_t count = in.integer(); count > 0; --count) {
    if (!in.more()) in.fail_at_end();
    const std::string_view line = in.line();
    const std::size_t opening = std::min(line.find('"'), line.size());
    Scanner numbers(reading.file, line.substr(0, opening));
    numbers.enter("the section \"$PhysicalNames\"");
    const std::int64_t first = numbers.integer();
    // Version 2.0 gives no dimension, and so names the number in all of them.
    const bool has_dimension = numbers.more();
    const std::int64_t tag = has_dimension ? numbers.integer() : first;
    const std::string name =
        as_utf8(numbers.more() ? numbers.line() : name_in(line.substr(opening), in, reading.notes));
    for (int dim = 0; dim <= 3; ++dim)
      if (!name.empty() && (dim == first || !has_dimension)) names_[{dim, tag}] = name;
  }
}

void MshEntities::read_entities(MshValues& in, bool partitioned) {
  if (partitioned) {
    in.tag();
    for (std::size_t count = in.checked(in.tag(), 2, "ghost entities"); count > 0; --count) {
      ghost_entities_.insert(in.small());
      in.small();
    }
  }
  std::array<std::size_t, 4> counts{};
  for (std::size_t& count : counts) count = in.checked(in.large(), 5, "entities");
  for (int dim = 0; dim <= 3; ++dim)
    for (std::size_t i = 0; i < counts[static_cast<std::size_t>(dim)]; ++i)
      read_entity(in, dim, partitioned);
}

void MshEntities::read_entity(MshValues& in, int dim, bool partitioned) {
  Entity& entity = entities_[{dim, in.small()}];
  if (partitioned) {
    entity.is_interface = in.small() > dim;
    in.small();
    read_tags(in);
  }
  in.skip_numbers(dim == 0 && in.version == MshVersion::v41 ? 3 : 6);
  for (const std::int64_t tag : read_tags(in))
    if (!entity.is_interface) entity.physicals.insert(without_sign(tag));
  if (dim > 0) read_tags(in);
}

bool MshEntities::is_artefact(const EntityKey& key) const {
  const auto entity = entities_.find(key);
  return entity == entities_.end() ? ghost_entities_.contains(key.second)
                                   : entity->second.is_interface;
}

void MshEntities::add_member(const EntityKey& group, Id face) { members_[group].push_back(face); }

void MshEntities::add_block(const EntityKey& entity, Id first, Id count) {
  assert(first >= 0 && count > 0);
  blocks_.push_back({entity, first, count});
}

std::vector<Group> MshEntities::take_groups(Allowance& allowance) {
  for (const auto& [key, entity] : entities_)
    for (const std::int64_t physical : entity.physicals) members_[{key.first, physical}];
  for (const auto& [key, first, count] : blocks_)
    for (const std::int64_t physical : entities_[key].physicals) {
      allowance.spend(static_cast<std::size_t>(count), 1, "the members of its groups");
      std::vector<Id>& faces = members_[{key.first, physical}];
      const std::size_t size = faces.size() + static_cast<std::size_t>(count);
      detail::reserve_huge(faces, size);
      faces.resize(size);
      std::iota(faces.end() - count, faces.end(), first);
    }
  std::vector<Group> groups;
  for (auto& [key, faces] : members_) {
    const auto name = names_.find(key);
    groups.push_back(
        {key.first, name == names_.end() ? message(key.second) : name->second, std::move(faces)});
  }
  return groups;
}

} // namespace faceplex::io
