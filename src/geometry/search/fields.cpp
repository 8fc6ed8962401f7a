#include <cassert>

import faceplex.std;
import faceplex.geometry;
import faceplex.base.message;
import faceplex.base.parallel;
import faceplex.mesh.field_checks;
import faceplex.reference.basis;
import faceplex.geometry.element;
import faceplex.geometry.rescaled;

namespace faceplex::detail {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

std::pair<int, Id> face_at(const Mesh& mesh, const Location& at) {
  return {num_dims(mesh), at.cell};
}
std::pair<int, Id> face_at(const Mesh& /*mesh*/, const FaceLocation& at) {
  return {at.dimension, at.face};
}

/// Calls `fill(face, xi, results)` for each location that has a face.
template <class Result, class Place, class Fill>
std::vector<Result> at_locations(const Mesh& mesh, Row<const Place> locations, std::size_t width,
                                 const Result& missing, const Fill& fill) {
  assert(width > 0);
  std::vector<Result> results(width * locations.size(), missing);
  const auto fill_span = [&](Span span) {
    Faces faces;
    int last_dim = -1;
    for (std::size_t i = span.first; i < span.last; ++i) {
      const auto [dim, face] = face_at(mesh, locations[i]);
      if (face == -1) continue;
      if (std::exchange(last_dim, dim) != dim) faces = each_face(mesh, dim);
      if (!is_below(face, faces.size()))
        throw ArgumentError(message("location ", i, " names ",
                                    dim == num_dims(mesh) ? "cell " : "face ", face,
                                    ", and the mesh has ", faces.size()));
      fill(faces[face], locations[i].xi, Row(&results[width * i], width));
    }
  };
  parallel_spans(locations.size(), fill_span, 1024);
  return results;
}

template <class Place>
std::vector<double> values_at(const Mesh& mesh, Row<const double> field, Row<const Place> locations,
                              int num_components) {
  const std::size_t width =
      checked_width(field, num_components, node_coordinates(mesh).size(), "nodes");
  return at_locations(mesh, locations, width, not_a_number,
                      [&](const Face& cell, const Point& xi, Row<double> out) {
                        combine_nodes(data_of(reference_space(cell)), xi, nodes(cell), field, out);
                      });
}

template <class Place>
std::vector<Point> gradients_at(const Mesh& mesh, Row<const double> field,
                                Row<const Place> locations, int num_components) {
  const std::size_t width =
      checked_width(field, num_components, node_coordinates(mesh).size(), "nodes");
  const auto fill = [&](const Face& cell, const Point& xi, Row<Point> out) {
    const Rescaled rescaled(cell);
    const Element element(rescaled.face());
    PerNode<Dual> functions;
    evaluate_basis(element.space(), xi, functions);
    const Matrix jacobian =
        element.jacobian_from([&](std::size_t i) -> const Point& { return functions[i].gradient; });
    if (is_singular(jacobian)) return;
    const Matrix pull_back = transpose(inverse(jacobian));
    for (std::size_t k = 0; k < width; ++k) {
      const auto value = [&](std::size_t i) {
        return field[(width * static_cast<std::size_t>(nodes(cell)[i])) + k];
      };
      Point sum{};
      for (std::size_t i = 1; i < element.size(); ++i)
        sum += (value(i) - value(0)) * functions[i].gradient;
      out[k] = rescaled.scale() * (pull_back * sum);
    }
  };
  return at_locations(mesh, locations, width, not_a_number * Point{1, 1, 1}, fill);
}

} // namespace
} // namespace faceplex::detail

namespace faceplex {

std::vector<double> evaluate(const Mesh& mesh, const detail::ArrayArgument<double>& values,
                             const detail::ArrayArgument<Location>& locations, int num_components) {
  return detail::values_at(mesh, values.row(), locations.row(), num_components);
}

std::vector<double> evaluate(const Mesh& mesh, const detail::ArrayArgument<double>& values,
                             const detail::ArrayArgument<FaceLocation>& locations,
                             int num_components) {
  return detail::values_at(mesh, values.row(), locations.row(), num_components);
}

std::vector<Point> evaluate_gradients(const Mesh& mesh, const detail::ArrayArgument<double>& values,
                                      const detail::ArrayArgument<Location>& locations,
                                      int num_components) {
  return detail::gradients_at(mesh, values.row(), locations.row(), num_components);
}

std::vector<Point> evaluate_gradients(const Mesh& mesh, const detail::ArrayArgument<double>& values,
                                      const detail::ArrayArgument<FaceLocation>& locations,
                                      int num_components) {
  return detail::gradients_at(mesh, values.row(), locations.row(), num_components);
}

} // namespace faceplex
