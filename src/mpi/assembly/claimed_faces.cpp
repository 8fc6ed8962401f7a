/// Faces and their spaces on the way between ranks.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.mpi;
import faceplex.mpi.id_index;
import faceplex.mpi.portion;
import faceplex.mpi.words;

namespace faceplex::mpi {
namespace {

ReferenceSpace decode(Row<const Word> code) {
  Reader reader(code);
  const auto kind = static_cast<Shape>(reader.word());
  const auto layout = static_cast<Family>(reader.word());
  const int degree = reader.small();
  const int size = reader.small();
  if (kind == Shape::polyhedron) {
    JaggedArray<Id> faces;
    while (reader) faces.push_back(reader.row());
    return polyhedron_space(faces);
  }
  if (kind == Shape::polygon || layout == Family::bubble) return reference_space(kind, size);
  return layout == Family::lagrange ? lagrange_space(kind, degree)
                                    : serendipity_space(kind, degree);
}

} // namespace

ReferenceSpace simplest_space(int dim) {
  assert(dim >= 0 && dim <= 3);
  constexpr std::array shapes{Shape::vertex, Shape::segment, Shape::triangle, Shape::tetrahedron};
  return lagrange_space(shapes[static_cast<std::size_t>(dim)], 1);
}

Words encode(const ReferenceSpace& space) {
  Words code;
  put(code, shape(space), family(space), order(space), num_nodes(space));
  if (shape(space) == Shape::polyhedron)
    for (const LocalFace face : each_local_face(space, 2)) put(code, nodes(face));
  return code;
}

Id ClaimedFaces::add_space(Row<const Word> code) {
  const auto [entry, is_new] = known_spaces_.try_emplace(Words(code.begin(), code.end()),
                                                         static_cast<Id>(block.spaces.size()));
  if (is_new) block.spaces.push_back(decode(code));
  assert(known_spaces_.size() == block.spaces.size());
  return entry->second;
}

void ClaimedFaces::add(Row<const Word> space, Row<const Word> nodes, Row<const Word> in_groups,
                       Claim claim, IdIndex& index) {
  assert(groups.size() == block.nodes.size() && claims.size() == block.nodes.size());
  // A list with one space may have done without reference ids so far.
  block.reference_ids.resize(block.nodes.size(), 0);
  block.reference_ids.push_back(add_space(space));
  std::vector<Id> numbers;
  numbers.reserve(nodes.size());
  for (const Word node : nodes) numbers.push_back(index.add(node));
  block.nodes.push_back(numbers);
  groups.push_back(in_groups);
  claims.push_back(claim);
  assert(std::cmp_equal(nodes.size(), num_nodes(space_of(count() - 1))));
}

} // namespace faceplex::mpi
