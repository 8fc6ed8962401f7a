/// The ways to tell a call which faces are meant.
export module faceplex.topology:selection;

import faceplex.std;
import faceplex.mesh;
import :face;

extern "C++" {
export namespace faceplex {

/// Ids that keep their own storage alive.
using Ids = Owning<Row<const Id>>;

/// A parameter that picks faces of one dimension. It takes a group's name, a list or range of ids,
/// a flag for each face, a range of `Face`s, or a predicate on a `Face`. Order and repeats do not
/// matter. A predicate is not asked about a large face that hanging ones cover.
///
/// Flags are `bool`s, or bytes that can hardly be ids: all 0 or one other value, and either one for
/// each face or at least eight. `Face`s may come from another mesh in which they have the same ids
/// and corners, such as the mesh's `complexify`, `with_group`, `orient` or `lagrange_mesh`.
class Selection {
public:
  template <std::convertible_to<std::string_view> Name>
  inline Selection(const Name& group) : group_(std::string_view(group)) {}

  inline Selection(std::initializer_list<Id> ids) : ids_(ids) {}

  template <detail::RowOf<Id> Range>
    requires(!std::convertible_to<Range, std::string_view>)
  inline Selection(Range&& ids)
      : ids_(std::forward<Range>(ids)),
        element_(std::same_as<std::ranges::range_value_t<Range>, bool>   ? Element::flag
                 : std::same_as<std::ranges::range_value_t<Range>, char> ? Element::character
                 : sizeof(std::ranges::range_value_t<Range>) == 1        ? Element::byte
                                                                         : Element::id) {}

  template <detail::RowOf<Face> Range>
  inline Selection(Range&& faces) {
    for (auto it = std::ranges::begin(faces); it != std::ranges::end(faces); ++it) add(*it);
  }

  template <std::predicate<Face> Predicate>
  inline Selection(Predicate predicate) : predicate_(std::move(predicate)) {}

private:
  enum class Element : std::uint8_t { id, flag, character, byte };

  /// The faces from position `first` of `ids_` on are of one mesh and dimension.
  struct Source {
    std::size_t first;
    Mesh mesh;
    int dim;
  };

  void add(const Face& face);
  [[nodiscard]] bool is_mask(std::size_t num_faces) const;
  void check_sources(const Mesh& mesh, int dim) const;
  friend Ids select_faces(const Mesh& mesh, int dim, const Selection& selection);

  std::optional<std::string> group_;
  List<Id> ids_;
  Element element_ = Element::id;
  std::vector<Source> sources_;
  std::function<bool(Face)> predicate_;
};

/// The selected faces, ascending. Throws `ArgumentError` for a group, id or face that is not among
/// those of dimension `dim` in this mesh.
[[nodiscard]] Ids select_faces(const Mesh& mesh, int dim, const Selection& selection);

/// The same as faces.
[[nodiscard]] Owning<Faces> each_face(const Mesh& mesh, int dim, const Selection& selection);

/// The faces with the given ids, in that order. It views `ids`, which must outlive it. Throws
/// `ArgumentError` for an id out of range.
[[nodiscard]] Faces view_faces(const Mesh& mesh, int dim, Row<const Id> ids);
[[nodiscard]] inline Owning<Faces> view_faces(const Mesh&& mesh, int dim, Row<const Id> ids) {
  return {data_of(mesh), view_faces(mesh, dim, ids)};
}

/// The mesh with one more group, as from `with_groups`.
template <std::derived_from<Mesh> Kind>
[[nodiscard]] Kind with_group(const Kind& mesh, int dim, std::string_view name,
                              const Selection& faces) {
  return with_groups(mesh, {{dim, std::string(name), select_faces(mesh, dim, faces)}});
}

} // namespace faceplex
}
