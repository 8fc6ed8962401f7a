#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.exodus_plan;
import faceplex.io.exodus_types;
import faceplex.io.format;

namespace faceplex::io {
namespace {

using Flags = std::vector<bool>;

/// Exodus has each element in exactly one block, of one type, and no faces but its elements. The
/// cells are elements, and so is a lower face that lies on no cell, has values, or is in a group
/// that no side set can hold. A group becomes blocks if it shares no face with one that already
/// has, and else a set: of sides for facets on cells, and of elements for the rest.
class Planner {
public:
  Planner(const OutputFile& file, const Mesh& mesh, const Dimensions& dims,
          const WriteOptions& options)
      : file_(file), mesh_(mesh), options_(options), top_(dims.back()) {
    plan.num_axes = static_cast<std::size_t>(std::max(top_, 1));
    for (const Point& point : node_coordinates(mesh))
      for (std::size_t k = plan.num_axes; k < 3; ++k)
        if (std::bit_cast<std::uint64_t>(point[k]) != 0) plan.num_axes = k + 1;
    // Other readers take the sides of a bar for its ends only on a line.
    has_sides_ = top_ > 1 || plan.num_axes == 1;
    for (const int dim : Dimensions(dims.rbegin(), dims.rend())) add_dimension(dim);
  }

  ExodusPlan plan;

private:
  /// Where a face lies on the cells, which takes the complex.
  [[nodiscard]] Table cells_around(int dim) { return face_incidence(complex(), dim, top_); }

  const Topology& complex() {
    if (!complex_) complex_ = topology(complexify(mesh_));
    return *complex_;
  }

  Flags elements_among(int dim) {
    Flags flags(static_cast<std::size_t>(num_faces(mesh_, dim)), dim == top_);
    if (dim == top_ || flags.empty()) return flags;
    const Table around = cells_around(dim);
    for (std::size_t face = 0; face < flags.size(); ++face) flags[face] = around[face].empty();
    for (const FaceArray& array : options_.face_arrays)
      for (std::size_t i = 0; i < array.values.size() && array.dimension == dim; ++i)
        if (!std::isnan(array.values[i]))
          flags[i / static_cast<std::size_t>(array.num_components)] = true;
    if (dim + 1 == top_ && has_sides_) return flags;
    for (const std::string& name : group_names(mesh_, dim))
      for (const Id face : group_faces(mesh_, dim, name))
        flags[static_cast<std::size_t>(face)] = true;
    return flags;
  }

  /// Makes the blocks, and returns each face's element, or 0.
  std::vector<Id> add_blocks(int dim, const Flags& is_element,
                             const std::vector<const std::string*>& group_of) {
    const auto spaces = reference_spaces(mesh_, dim);
    const auto references = face_reference_id(mesh_, dim);
    const std::size_t first_block = plan.blocks.size();
    std::map<std::pair<const std::string*, std::string>, std::size_t> by_type;
    std::map<std::pair<const std::string*, Id>, std::size_t> by_space;
    for (std::size_t face = 0; face < is_element.size(); ++face) {
      if (!is_element[face]) continue;
      const std::string* group = group_of[face];
      const auto [entry, is_new] = by_space.try_emplace({group, references[face]});
      if (is_new) {
        const auto type = exodus_name(spaces[references[face]], plan.num_axes);
        if (!type) file_.fail("Exodus has no element type for a ", name(spaces[references[face]]));
        entry->second = by_type.try_emplace({group, *type}, plan.blocks.size()).first->second;
        if (entry->second == plan.blocks.size())
          plan.blocks.push_back(
              {dim, *type, group != nullptr ? std::optional(*group) : std::nullopt});
      }
      plan.blocks[entry->second].faces.push_back(static_cast<Id>(face));
    }
    std::vector<Id> elements(is_element.size());
    for (std::size_t i = first_block; i < plan.blocks.size(); ++i)
      for (const Id face : plan.blocks[i].faces)
        elements[static_cast<std::size_t>(face)] = ++num_elements_;
    return elements;
  }

  /// Takes the cell that the facet points out of, if there is one.
  void add_side(ExodusPlan::Set& set, const Face& facet) const {
    const auto corners = static_cast<std::size_t>(num_vertices(reference_space(facet)));
    std::pair<Id, Id> chosen{};
    for (const auto cell : each_face_around(facet, top_)) {
      const LocalFace local = local_face(cell, facet);
      const auto corner = [&](std::size_t k) { return nodes(cell)[nodes(local)[k % corners]]; };
      std::size_t start = 0;
      while (corners > 2 && corner(start) != nodes(facet)[0]) ++start;
      const bool is_shell = top_ == 2 && plan.num_axes == 3;
      if (chosen.first == 0 || corner(start + 1) == nodes(facet)[1 % corners])
        chosen = {cell_elements_[static_cast<std::size_t>(id(cell))],
                  id(local) + (is_shell ? 3 : 1)};
    }
    assert(chosen.first > 0 && "a side lies on a cell");
    set.elements.push_back(chosen.first);
    set.sides.push_back(chosen.second);
  }

  void add_dimension(int dim) {
    const Flags is_element = elements_among(dim);
    const auto all_names = group_names(mesh_, dim);
    const std::vector<std::string> names(all_names.begin(), all_names.end());
    const bool makes_sides = dim + 1 == top_ && has_sides_ && !is_element.empty();
    const auto is_side = [&](Id face) { return makes_sides && !cells_around(dim)[face].empty(); };
    // Where groups overlap, the smaller ones make the blocks: a large one is mostly a union.
    std::vector<const std::string*> by_size;
    by_size.reserve(names.size());
    for (const std::string& name : names) by_size.push_back(&name);
    std::ranges::stable_sort(by_size, {}, [&](const std::string* name) {
      return group_faces(mesh_, dim, *name).size();
    });
    std::vector<const std::string*> group_of(is_element.size());
    std::set<const std::string*> in_blocks;
    for (const std::string* name : by_size) {
      const auto faces = group_faces(mesh_, dim, *name);
      if (std::ranges::any_of(faces, [&](Id face) {
            return group_of[static_cast<std::size_t>(face)] != nullptr || is_side(face);
          }))
        continue;
      for (const Id face : faces) group_of[static_cast<std::size_t>(face)] = name;
      in_blocks.insert(name);
    }
    const std::vector<Id> elements = add_blocks(dim, is_element, group_of);
    if (dim == top_) cell_elements_ = elements;

    for (const std::string& name : names) {
      if (in_blocks.contains(&name)) continue;
      ExodusPlan::Set whole{name};
      ExodusPlan::Set sides{name};
      for (const Id face : group_faces(mesh_, dim, name))
        is_side(face) ? add_side(sides, each_face(complex(), dim)[face])
                      : whole.elements.push_back(elements[static_cast<std::size_t>(face)]);
      assert(std::ranges::count(whole.elements, 0) == 0 && "a group's faces are elements");
      if (!whole.elements.empty()) plan.element_sets.push_back(std::move(whole));
      if (!sides.elements.empty()) plan.side_sets.push_back(std::move(sides));
    }
  }

  const OutputFile& file_;
  const Mesh& mesh_;
  const WriteOptions& options_;
  int top_;
  bool has_sides_ = true;
  std::optional<Topology> complex_;
  Id num_elements_ = 0;
  std::vector<Id> cell_elements_;
};

} // namespace

ExodusPlan plan_exodus(const OutputFile& file, const Mesh& mesh, const Dimensions& dims,
                       const WriteOptions& options) {
  return Planner(file, mesh, dims, options).plan;
}

} // namespace faceplex::io
