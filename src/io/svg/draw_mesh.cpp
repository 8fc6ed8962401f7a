/// An SVG picture: a row of panels, each with some of the mesh's faces seen from one direction.
#include <cassert>

import faceplex.std;
import faceplex;
import faceplex.io;
import faceplex.io.output_file;
import faceplex.io.text;

namespace faceplex::io {
namespace {

using Line = std::vector<Point>;

/// A node or a face, as drawn.
struct Figure {
  /// 0 to 3, or `node_kind`.
  int kind;
  Id id;
  Point centre;
  std::vector<Line> lines;
};

constexpr int node_kind = 4;

struct Panel {
  std::vector<int> kinds;
  std::vector<Figure> figures;
};

const char* colour(int kind) {
  return std::array{"#222222", "#0b62a4", "#b8500b", "#1d7a46",
                    "#7a3b9a"}[static_cast<std::size_t>(kind)];
}

const char* plural(int kind) {
  return std::array{"vertices", "edges", "faces", "cells", "nodes"}[static_cast<std::size_t>(kind)];
}

/// The nodes met along a segment, or on the way round a 2-face.
std::vector<Id> trace(const ReferenceSpace& space) {
  assert(num_dims(space) == 1 || num_dims(space) == 2);
  std::vector<Id> path;
  for (const LocalFace edge : each_local_face(space, 1)) {
    path.push_back(nodes(edge)[0]);
    path.insert(path.end(), nodes(edge).begin() + 2, nodes(edge).end());
  }
  if (num_dims(space) == 1) path.push_back(1);
  return path;
}

Figure figure_of(const Face& face, Row<const Point> points) {
  const ReferenceSpace space = reference_space(face);
  Figure figure{num_dims(face), id(face), {}, {}};
  for (const Id node : nodes(face)) figure.centre += points[node] / num_nodes(face);
  if (figure.kind == 0) return figure;
  const double scale = figure.kind == 1 ? 0.76 : 0.66;
  for (const LocalFace local : each_local_face(space, std::min(figure.kind, 2))) {
    Line& line = figure.lines.emplace_back();
    for (const Id step : trace(reference_space(local)))
      line.push_back(figure.centre +
                     (scale * (points[nodes(face)[nodes(local)[step]]] - figure.centre)));
  }
  return figure;
}

bool nodes_are_vertices(const Mesh& mesh) {
  const Row<const Id> vertices = face_nodes(mesh, 0).values();
  return std::cmp_equal(vertices.size(), num_nodes(mesh)) && std::ranges::is_sorted(vertices);
}

/// A flat mesh shows all its faces together; one in space needs a panel for each dimension.
std::vector<Panel> panels_of(const Mesh& mesh, Row<const Point> points, bool flat) {
  std::vector<Panel> panels;
  if (!nodes_are_vertices(mesh)) {
    Panel& panel = panels.emplace_back(Panel{{node_kind}, {}});
    for (Id node = 0; node < num_nodes(mesh); ++node)
      panel.figures.push_back({node_kind, node, points[node], {}});
  }
  for (int dim = 0; dim <= num_dims(mesh); ++dim) {
    if (dim == 0 || !flat) panels.emplace_back();
    panels.back().kinds.push_back(dim);
    for (const Face face : each_face(mesh, dim))
      panels.back().figures.push_back(figure_of(face, points));
  }
  // A lone solid has nothing to tell.
  if (num_dims(mesh) == 3 && num_faces(mesh, 3) == 1 && num_faces(mesh, 2) > 0 && !flat)
    panels.pop_back();
  return panels;
}

/// The directions to the right and up. Projecting gives x, y downward, and nearness.
struct View {
  Point right{1, 0, 0};
  Point up{0, 1, 0};

  Point operator()(const Point& p) const {
    return {dot(p, right), -dot(p, up), dot(p, cross(right, up))};
  }
};

/// Of the views from the front, a little to the right and above, the one that crowds labels least.
View clearest_view(const std::vector<Panel>& panels) {
  std::pair best(std::numeric_limits<double>::infinity(), View{});
  for (int turn = 14; turn <= 38; turn += 3)
    for (int tilt = 14; tilt <= 32; tilt += 3) {
      const double a = turn * std::numbers::pi / 180;
      const double e = tilt * std::numbers::pi / 180;
      const View view{{std::cos(a), std::sin(a), 0},
                      {-std::sin(a) * std::sin(e), std::cos(a) * std::sin(e), std::cos(e)}};
      double crowding = 0;
      for (const auto& [kinds, figures] : panels)
        for (std::size_t i = 0; i < figures.size(); ++i)
          for (std::size_t j = 0; j < i; ++j) {
            const Point gap = view(figures[i].centre - figures[j].centre);
            const double square = (gap[0] * gap[0]) + (gap[1] * gap[1]) + 1e-4;
            crowding += 1 / (square * square);
          }
      if (crowding < best.first) best = {crowding, view};
    }
  return best.second;
}

/// The nodes, moved and scaled to lie within 1 of the first along each axis.
std::vector<Point> normalised(Row<const Point> points) {
  std::vector<Point> moved;
  double reach = std::numeric_limits<double>::min();
  for (const Point& p : points)
    for (const double x : moved.emplace_back((p / 2) - (points[0] / 2)))
      reach = std::max(reach, std::abs(x));
  for (Point& p : moved) p = p / reach;
  return moved;
}

double pixels(double x) { return std::round(10 * x) / 10; }

class Picture {
public:
  explicit Picture(const Mesh& mesh) : mesh_(mesh), points_(normalised(node_coordinates(mesh))) {
    flat_ = std::ranges::all_of(points_, [](const Point& p) { return p[2] == 0; });
    panels_ = panels_of(mesh, points_, flat_);
    if (!flat_) view_ = clearest_view(panels_);

    Point high{};
    for (const Point& p : points_)
      for (std::size_t k = 0; k < 2; ++k) {
        low_[k] = std::min(low_[k], view_(p)[k]);
        high[k] = std::max(high[k], view_(p)[k]);
      }
    std::size_t most = 1;
    for (const Panel& panel : panels_) most = std::max(most, panel.figures.size());
    const auto [width, height, depth] = high - low_;
    const double longest = std::max({width, height, 1e-9});
    // Give each label about the same room, in the plane or along a line.
    const auto labels = static_cast<double>(most);
    const double side =
        std::min(64 * std::sqrt(labels * longest / (std::min(width, height) + 1e-9)), 36 * labels);
    scale_ = std::clamp(side, 200.0, 4000.0) / longest;
    panel_size_ = {std::max(scale_ * width, 140.0) + (2 * margin),
                   (scale_ * height) + (2 * margin) + line_height, 0};
  }

  void write(OutputFile& out) {
    const std::vector<std::string> legend = group_lines(out);
    assert(!panels_.empty());
    const std::size_t columns = std::min<std::size_t>(panels_.size(), panels_.size() == 3 ? 3 : 2);
    const std::size_t rows = (panels_.size() + columns - 1) / columns;
    const double left = flat_ ? 0 : 56;
    const double bottom = static_cast<double>(rows) * panel_size_[1];
    double width = left + (static_cast<double>(columns) * panel_size_[0]);
    for (const std::string& line : legend)
      width = std::max(width, (2 * margin) + (7.5 * static_cast<double>(line.size())));
    const double height = bottom + (line_height * static_cast<double>(legend.size()));
    out.print(
        R"(<svg xmlns="http://www.w3.org/2000/svg" width=")", pixels(width), R"(" height=")",
        pixels(height), R"(" viewBox="0 0 )", pixels(width), ' ', pixels(height),
        R"(" font-family="sans-serif" font-size="12" text-anchor="middle" stroke-linejoin="round">)",
        "\n", R"(<rect width="100%" height="100%" fill="white"/>)", "\n");
    if (!flat_) write_axes(out, {20, bottom - margin, 0});
    for (std::size_t i = 0; i < panels_.size(); ++i) {
      const std::size_t row = i / columns;
      out.print("<g transform=\"translate(",
                pixels(left + (static_cast<double>(i % columns) * panel_size_[0])), ' ',
                pixels(static_cast<double>(row) * panel_size_[1]), ")\">\n");
      write_panel(out, panels_[i]);
      out.print("</g>\n");
    }
    for (double y = bottom + 6; const std::string& line : legend) {
      out.print("<text x=\"", margin, "\" y=\"", pixels(y), R"(" text-anchor="start">)",
                xml_escaped(line), "</text>\n");
      y += line_height;
    }
    out.print("</svg>\n");
  }

private:
  static constexpr double margin = 24;
  static constexpr double line_height = 18;

  [[nodiscard]] std::vector<std::string> group_lines(const OutputFile& out) const {
    constexpr std::size_t most_listed = 16;
    std::vector<std::string> lines;
    for (int dim = 0; dim <= num_dims(mesh_); ++dim)
      for (const std::string& name : group_names(mesh_, dim)) {
        if (!fits_xml(name))
          out.fail("SVG cannot hold the name ", quote(name), ": it must be UTF-8 text");
        const Row<const Id> faces = group_faces(mesh_, dim, name);
        std::string& line =
            lines.emplace_back(message(name, ": ", faces.empty() ? "no " : "", plural(dim)));
        for (std::size_t i = 0; i < std::min(faces.size(), most_listed); ++i)
          append(line, ' ', faces[i]);
        if (faces.size() > most_listed) append(line, " and ", faces.size() - most_listed, " more");
      }
    return lines;
  }

  [[nodiscard]] Point place(const Point& p) const {
    return (scale_ * (view_(p) - low_)) + Point{margin, margin + line_height, 0};
  }

  static void write_text(OutputFile& out, const Point& at, const std::string& text,
                         const char* fill) {
    out.print("<text x=\"", pixels(at[0]), "\" y=\"", pixels(at[1] + 4.3), "\" fill=\"", fill,
              "\">", text, "</text>\n");
  }

  void write_axes(OutputFile& out, const Point& origin) const {
    for (std::size_t k = 0; k < 3; ++k) {
      Point axis{};
      axis[k] = 1;
      const Point tip = 28 * view_(axis);
      out.print("<path d=\"M", pixels(origin[0]), ' ', pixels(origin[1]), 'l', pixels(tip[0]), ' ',
                pixels(tip[1]), "\" stroke=\"#888888\"/>\n");
      write_text(out, origin + ((1 + (8 / std::hypot(tip[0], tip[1]))) * tip),
                 std::string(1, "xyz"[k]), "#666666");
    }
  }

  [[nodiscard]] std::string path_of(const Line& line) const {
    std::string path;
    for (const Point& p : line)
      append(path, path.empty() ? 'M' : 'L', pixels(place(p)[0]), ' ', pixels(place(p)[1]));
    return path;
  }

  /// The edges at their full length, faintly, so that the parts can be placed.
  void write_wireframe(OutputFile& out) const {
    if (num_dims(mesh_) == 0) return;
    std::string path;
    for (const Face edge : each_face(mesh_, 1)) {
      Line line;
      for (const Id step : trace(reference_space(edge)))
        line.push_back(points_[static_cast<std::size_t>(nodes(edge)[step])]);
      path += path_of(line);
    }
    out.print("<path d=\"", path, "\" fill=\"none\" stroke=\"#c8c8c8\"/>\n");
  }

  void write_panel(OutputFile& out, Panel& panel) const {
    out.print("<text x=\"", margin - 9, R"(" y="20" text-anchor="start" font-size="14">)");
    for (const int kind : panel.kinds)
      out.print("<tspan fill=\"", colour(kind), "\">", plural(kind),
                kind == panel.kinds.back() ? "" : ",&#160;", "</tspan>");
    out.print("</text>\n");
    write_wireframe(out);
    std::ranges::sort(panel.figures, {}, [&](const Figure& figure) {
      return std::array<double, 3>{view_(figure.centre)[2], -1.0 * figure.kind, 1.0 * figure.id};
    });
    for (const Figure& figure : panel.figures)
      for (const Line& line : figure.lines)
        out.print("<path d=\"", path_of(line), figure.kind > 1 ? "Z" : "", "\" stroke=\"",
                  colour(figure.kind),
                  figure.kind > 1 ? message(R"(" fill-opacity="0.1" fill=")", colour(figure.kind))
                                  : R"(" stroke-width="2" fill="none)",
                  "\"/>\n");
    for (const Figure& figure : panel.figures) {
      const Point at = place(figure.centre);
      out.print("<circle cx=\"", pixels(at[0]), "\" cy=\"", pixels(at[1]), "\" r=\"",
                figure.id < 100 ? 10 : 13, R"(" fill="white" stroke=")", colour(figure.kind),
                "\"/>");
      write_text(out, at, message(figure.id), colour(figure.kind));
    }
  }

  const Mesh& mesh_;
  std::vector<Point> points_;
  bool flat_ = true;
  std::vector<Panel> panels_;
  View view_;
  Point low_{};
  double scale_ = 1;
  Point panel_size_{};
};

} // namespace
} // namespace faceplex::io

namespace faceplex {

void draw_mesh(const std::filesystem::path& path, const Mesh& mesh) {
  io::OutputFile file(path);
  auto size = static_cast<std::size_t>(num_nodes(mesh));
  for (int dim = 0; dim <= num_dims(mesh); ++dim)
    size += static_cast<std::size_t>(num_faces(mesh, dim));
  if (size > max_drawn_faces)
    file.fail("the mesh has ", size, " nodes and faces, and a picture shows at most ",
              max_drawn_faces, "; look at a larger mesh as VTU");
  io::Picture(mesh).write(file);
  file.commit();
}

} // namespace faceplex
