import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.base.buffer;
import faceplex.base.id_lists;
import faceplex.base.parallel_lists;
import faceplex.io.notes;
import faceplex.io.text;

namespace faceplex::io {

void Notes::finish(const Mesh& mesh) const {
  for (const auto& [kind, count] : counts_)
    if (count > most_of_a_kind)
      on_note_({message(file_, ": likewise for ", count - most_of_a_kind, " more ", kind)});
  if (left_out_nodes_.empty()) return;

  detail::Marks unused = detail::marks_of(left_out_nodes_, num_nodes(mesh));
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    for (const Id node : face_nodes(mesh, dim).values()) unused[node] = 0;
  std::vector<Id> nodes = List<Id>(detail::marked_ids(unused));
  if (nodes.empty()) return;
  std::string text = message(
      file_, ": the mesh keeps ", nodes.size(), " nodes of left-out elements, ",
      "which nothing uses now; drop_unused_nodes or convert --drop-unused-nodes removes them");
  on_note_({std::move(text), std::move(nodes)});
}

} // namespace faceplex::io
