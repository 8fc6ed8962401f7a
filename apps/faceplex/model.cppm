/// A mesh whose arrays follow it through every change.
module;
#include <algorithm>
#include <cassert>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

export module faceplex.model;

import faceplex;
import faceplex.io;

export namespace faceplex::cli {

/// Face `i` gets the values of face `parents[i]`, or NaN if the array has no such face.
void take_from(FaceArray& array, Row<const Id> parents) {
  const auto width = static_cast<std::size_t>(array.num_components);
  assert(width > 0 && array.values.size() % width == 0);
  std::vector<double> values(width * parents.size(), std::numeric_limits<double>::quiet_NaN());
  for (std::size_t i = 0; i < parents.size(); ++i)
    if (parents[i] >= 0 && std::cmp_less(parents[i], array.values.size() / width))
      std::copy_n(&array.values[width * static_cast<std::size_t>(parents[i])], width,
                  &values[width * i]);
  array.values = std::move(values);
}

void become(MeshWithArrays& model, const DerivedMesh& mesh) {
  for (NodeArray& array : model.node_arrays)
    array.values = transfer(mesh, array.values, array.num_components);
  std::erase_if(model.face_arrays,
                [&](const FaceArray& array) { return array.dimension > num_dims(mesh); });
  for (FaceArray& array : model.face_arrays) {
    const Ids parents = parent_faces(mesh, array.dimension);
    take_from(array, parents.view());
  }
  model.mesh = mesh;
}

/// For a mesh in which all nodes and faces have kept their ids, and that may have more faces.
void become_in_place(MeshWithArrays& model, const Mesh& mesh) {
  for (FaceArray& array : model.face_arrays)
    array.values.resize(static_cast<std::size_t>(array.num_components) *
                            static_cast<std::size_t>(num_faces(mesh, array.dimension)),
                        std::numeric_limits<double>::quiet_NaN());
  model.mesh = mesh;
}

} // namespace faceplex::cli
