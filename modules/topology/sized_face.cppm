/// Loops over faces whose number of nodes the compiler knows.
export module faceplex.topology:sized_face;

import faceplex.std;
import faceplex.mesh;
import :face;

extern "C++" {
export namespace faceplex::detail {

template <int NumNodes>
class SizedFace : public Face {
public:
  constexpr explicit SizedFace(const Face& face) noexcept : Face(face) {}
};

/// Calls `body` for spans that cover the indices below `size`, on oneTBB's threads.
void run_on_spans(std::size_t size, const std::function<void(std::size_t, std::size_t)>& body);

template <class Handle, class Visit>
[[gnu::always_inline]] inline void visit_as(const Faces& faces, std::size_t first, std::size_t last,
                                            Visit& visit) {
  const Faces own = faces;
  for (std::size_t i = first; i < last; ++i) {
#ifdef __clang__
    [[clang::always_inline]]
#endif
    visit(Handle(own[i]));
  }
}

/// All this is inlined, so that what `visit` captures can stay in registers.
template <class Visit>
[[gnu::always_inline]] inline void visit_sized(const Faces& faces, std::size_t first,
                                               std::size_t last, Visit& visit) {
  const Table nodes = set_of(faces[0]).nodes;
  switch (nodes.is_uniform() ? nodes[0].size() : 0) {
  case 2: return visit_as<SizedFace<2>>(faces, first, last, visit);
  case 3: return visit_as<SizedFace<3>>(faces, first, last, visit);
  case 4: return visit_as<SizedFace<4>>(faces, first, last, visit);
  case 8: return visit_as<SizedFace<8>>(faces, first, last, visit);
  default: return visit_as<Face>(faces, first, last, visit);
  }
}

} // namespace faceplex::detail

export namespace faceplex {

template <int NumNodes>
[[nodiscard]] constexpr int num_nodes(const detail::SizedFace<NumNodes>& /*face*/) noexcept {
  return NumNodes;
}

template <int NumNodes>
[[nodiscard]] constexpr Row<const Id> nodes(const detail::SizedFace<NumNodes>& face) noexcept {
  return {set_of(face).nodes.values().data() + (std::ptrdiff_t{id(face)} * NumNodes), NumNodes};
}

/// The options of `visit_faces`.
struct VisitOptions {
  /// Visit the faces on oneTBB's threads, in any order.
  bool threaded = false;
};

/// Calls `visit(F)` for each face in turn. If the mesh's faces of that dimension all have 2, 3, 4
/// or 8 nodes, `num_nodes(F)` and the size of `nodes(F)` are constants, so take `F` as `auto`.
template <std::invocable<Face> Visit>
[[gnu::always_inline]] inline void visit_faces(const Faces& faces, Visit visit,
                                               const VisitOptions& options = {}) {
  if (faces.empty()) return;
  if (!options.threaded) return detail::visit_sized(faces, 0, faces.size(), visit);
  detail::run_on_spans(faces.size(), [&](std::size_t first, std::size_t last) {
    detail::visit_sized(faces, first, last, visit);
  });
}

template <std::invocable<Face> Visit>
[[gnu::always_inline]] inline void visit_faces(const Owning<Faces>& faces, Visit visit,
                                               const VisitOptions& options = {}) {
  visit_faces(faces.view(), std::move(visit), options);
}

} // namespace faceplex
}
