/// The elements of a MSH file, one value at a time.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.input_file;
import faceplex.io.lattice;
import faceplex.io.mesh_builder;
import faceplex.io.msh_blocks;
import faceplex.io.msh_contents;
import faceplex.io.msh_entities;
import faceplex.io.msh_periodic;
import faceplex.io.msh_types;
import faceplex.io.msh_values;
import faceplex.io.notes;
import faceplex.io.number_index;
import faceplex.io.reading;
import faceplex.io.scanner;
import faceplex.io.text;

namespace faceplex::io {
namespace {

class ElementReader {
public:
  ElementReader(MshValues& in, Reading& reading, MshContents& contents)
      : in_(in), file_(reading.file), notes_(reading.notes), mesh_(contents.mesh),
        nodes_(contents.nodes), entities_(contents.entities), periodic_(contents.periodic),
        listed_physicals_(contents.listed_physicals) {}

  void read_version_1_elements() {
    for (std::size_t left = in_.checked(in_.integer(), 6, "elements"); left > 0; --left) {
      const std::int64_t number = in_.tag();
      const ElementType& type = read_type();
      const std::int64_t physical = without_sign(in_.small());
      const std::int64_t entity = in_.small();
      if (const std::int64_t size = in_.small(); size != std::ssize(type.to_space))
        in_.fail("element ", number, " announces ", size, " nodes, and is a ", name(type.space));
      read_listed_nodes(type, number, physical, entity);
    }
  }

  void read_element_list() {
    std::size_t left = in_.checked(in_.integer(), 2, "elements");
    in_.line();
    for (; left > 0 && !in_.binary; --left) {
      const std::int64_t number = in_.tag();
      const ElementType& type = read_type();
      read_listed_element(type, number, in_.checked(in_.small(), 1, "tags"));
    }
    while (left > 0) {
      const ElementType& type = read_type();
      const std::size_t count = in_.checked(in_.small(), 2, "elements");
      const std::size_t num_tags = in_.checked(in_.small(), 1, "tags");
      if (count > left) in_.fail("a block has ", count, " elements, and only ", left, " are due");
      for (std::size_t i = 0; i < count; ++i) read_listed_element(type, in_.tag(), num_tags);
      left -= count;
    }
  }

  void read_element_blocks() {
    for (std::size_t blocks = read_section_head(in_).first; blocks > 0; --blocks) {
      const EntityKey entity = read_entity_key(in_);
      const ElementType& type = read_type();
      const std::size_t size = type.to_space.size();
      const std::size_t count = in_.checked(in_.large(), size + 1, "elements");
      if (entities_.is_artefact(entity)) {
        skip_artefacts(count, size);
        continue;
      }
      const Id first = mesh_.faces_of(num_dims(type.space)).size();
      read_element_block(type, entity.second, count);
      assert(std::cmp_equal(mesh_.faces_of(num_dims(type.space)).size() - first, count));
      if (num_dims(type.space) == entity.first && count > 0)
        entities_.add_block(entity, first, static_cast<Id>(count));
    }
  }

private:
  const ElementType& read_type() {
    const std::int64_t number = in_.small();
    const ElementType* type = msh_type(number);
    if (type == nullptr) in_.fail("element type ", number, " is not one that faceplex knows");
    return *type;
  }

  inline Id read_node(std::int64_t element) {
    const std::int64_t number = in_.tag();
    const Id node = nodes_.find(number);
    if (node < 0)
      in_.fail("element ", element, " names node ", number, ", which the file does not have");
    return node;
  }

  /// Adds faces on an entity, and remembers where their nodes are, for the periodic links.
  NewFaces add_faces(const ElementType& type, std::int64_t entity, std::size_t count) {
    const int dim = num_dims(type.space);
    const std::size_t first = mesh_.faces_of(dim).nodes().size();
    const NewFaces faces = mesh_.add_faces(type.space, count);
    periodic_.add_run({dim, entity}, first, mesh_.faces_of(dim).nodes().size());
    return faces;
  }

  inline void read_element_nodes(const ElementType& type, std::int64_t number, Id* nodes) {
    for (const Id local : type.to_space) nodes[local] = read_node(number);
    in_.end_record("element", number);
  }

  /// The rest of an element of version 2, whose first tags are its physical group and its entity.
  void read_listed_element(const ElementType& type, std::int64_t number, std::size_t num_tags) {
    const std::int64_t physical = num_tags > 0 ? without_sign(in_.small()) : 0;
    const std::int64_t entity = num_tags > 1 ? in_.small() : 0;
    for (std::size_t i = 2; i < num_tags; ++i) in_.small();
    read_listed_nodes(type, number, physical, entity);
  }

  void read_listed_nodes(const ElementType& type, std::int64_t number, std::int64_t physical,
                         std::int64_t entity) {
    const NewFaces face = add_faces(type, entity, 1);
    *face.numbers = number;
    read_element_nodes(type, number, face.nodes);
    const int dim = num_dims(type.space);
    listed_physicals_[static_cast<std::size_t>(dim)].push_back(physical);
    if (physical != 0) entities_.add_member({dim, physical}, face.first);
  }

  void skip_artefacts(std::size_t count, std::size_t size) {
    if (count > 0)
      notes_.add("blocks that partitioning made", [&] {
        return message(in_.place(), ": a block of ", count, " ghost cells or elements between ",
                       "partitions is left out");
      });
    for (std::size_t i = 0; i < count * (size + 1); ++i)
      if (const Id node = nodes_.find(in_.tag()); node >= 0 && i % (size + 1) > 0)
        notes_.leave_out(node);
  }

  /// New faces are cleared before they are filled, so they are added in stretches that fit the
  /// cache.
  void read_element_block(const ElementType& type, std::int64_t entity, std::size_t count) {
    const std::size_t size = type.to_space.size();
    const std::size_t stretch = 1 + ((std::size_t{1} << 14U) / size);
    FaceList& list = mesh_.faces_of(num_dims(type.space));
    list.reserve(list.numbers().size() + count, list.nodes().size() + (count * size));
    for (std::size_t left = count; left > 0;) {
      const std::size_t now = std::min(left, stretch);
      const NewFaces faces = add_faces(type, entity, now);
      for (std::size_t i = read_plain_elements(in_, file_, nodes_, type, faces, now); i < now;
           ++i) {
        faces.numbers[i] = in_.tag();
        read_element_nodes(type, faces.numbers[i], faces.nodes + (i * size));
      }
      left -= now;
    }
  }

  MshValues& in_;
  const InputFile& file_;
  Notes& notes_;
  MeshBuilder& mesh_;
  const NumberIndex& nodes_;
  MshEntities& entities_;
  MshPeriodic& periodic_;
  std::array<std::vector<std::int64_t>, 4>& listed_physicals_;
};

} // namespace

void read_msh_1_elements(MshValues& in, Reading& reading, MshContents& contents) {
  ElementReader(in, reading, contents).read_version_1_elements();
}

void read_msh_element_list(MshValues& in, Reading& reading, MshContents& contents) {
  ElementReader(in, reading, contents).read_element_list();
}

void read_msh_element_blocks(MshValues& in, Reading& reading, MshContents& contents) {
  ElementReader(in, reading, contents).read_element_blocks();
}

} // namespace faceplex::io
