/// The faceplex-mpi command.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include <CLI/CLI.hpp>
#include <mpi.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import faceplex.summary;

namespace fp = faceplex;

namespace {

int own_rank() {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

/// How many faces of one dimension pass `test`, each counted by its owner.
template <class Test>
std::int64_t count_owned(const fp::DistributedMesh& mesh, int dim, const Test& test) {
  std::int64_t count = 0;
  for (const fp::Id face : fp::owned_ids(fp::face_numbering(mesh, dim)))
    count += test(face) ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  return count;
}

std::int64_t count_owned_among(const fp::DistributedMesh& mesh, int dim,
                               fp::Row<const fp::Id> ids) {
  return count_owned(mesh, dim, [&](fp::Id face) { return std::ranges::binary_search(ids, face); });
}

fp::cli::Summary summarise(const fp::DistributedMesh& mesh) {
  const int top = fp::num_dims(mesh);
  fp::cli::Summary summary{.dimension = top, .nodes = fp::global_count(fp::node_numbering(mesh))};
  for (int dim = 0; dim <= top; ++dim) {
    const fp::GlobalIds ids = fp::global_ids(fp::face_numbering(mesh, dim));
    const fp::GlobalIds owners = fp::global_periodic_faces(mesh, dim);
    summary.faces.push_back(fp::global_count(fp::face_numbering(mesh, dim)));
    summary.periodic_faces.push_back(
        count_owned(mesh, dim, [&](fp::Id face) { return ids[face] == owners[face]; }));
    for (const std::string& name : fp::group_names(mesh, dim))
      summary.groups.push_back(
          {dim, name, count_owned_among(mesh, dim, fp::group_faces(mesh, dim, name))});
  }
  const fp::Ids owned_nodes = fp::owned_ids(fp::node_numbering(mesh));
  for (const std::string& name : fp::node_group_names(mesh)) {
    std::int64_t count = std::ranges::count_if(fp::group_nodes(mesh, name), [&](fp::Id node) {
      return std::ranges::binary_search(owned_nodes, node);
    });
    MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    summary.node_groups.emplace_back(name, count);
  }
  if (top > 0) {
    const fp::Ids boundary = fp::select_faces(mesh, top - 1, fp::global_boundary(mesh));
    summary.boundary_facets = count_owned_among(mesh, top - 1, boundary.view());
  }
  summary.measure = fp::measure(mesh, fp::collective);
  return summary;
}

int run(int argc, char** argv) {
  CLI::App app("Inspects a finite element mesh on all ranks of an MPI job.", "faceplex-mpi");
  app.set_version_flag("--version", "faceplex-mpi " VERSION);
  app.footer("Exit status: 0 fine, 1 a bad file or mesh, 2 wrong usage.");
  app.require_subcommand(1);
  std::string file;
  std::vector<std::string> group_arrays;
  fp::ReadOptions reading;
  bool json = false;
  CLI::App* info = app.add_subcommand("info", "Count a mesh's nodes, faces and groups");
  info->add_option("FILE", file, "A mesh in any format that faceplex reads")->required();
  info->add_option("--groups-from", group_arrays, "Make groups of a VTK cell array's values")
      ->allow_extra_args(false);
  info->add_option("--max-expansion", reading.max_expansion, "As for faceplex info")
      ->check(CLI::PositiveNumber);
  info->add_option("--step", reading.step, "As for faceplex info");
  info->add_flag("--json", json, "Print one JSON object");
  try {
    app.parse(argc, argv);
    reading.group_arrays = group_arrays;
    reading.on_note = [](const fp::ReadNote& note) { fp::cli::print_note(note.text); };
    const auto model = fp::read_mesh_with_arrays(file, MPI_COMM_WORLD, reading);
    fp::cli::Summary summary = summarise(model.mesh);
    add_arrays(summary, model.node_arrays, model.face_arrays, model.times);
    if (own_rank() == 0) std::fputs((json ? as_json(summary) : as_table(summary)).c_str(), stdout);
    return 0;
  } catch (const CLI::ParseError& error) {
    if (own_rank() == 0) app.exit(error);
    return error.get_exit_code() == 0 ? 0 : 2;
  } catch (const std::exception& error) {
    if (own_rank() == 0) std::fprintf(stderr, "faceplex-mpi: %s\n", error.what());
    return 1;
  }
}

} // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int status = run(argc, argv);
  std::fflush(stdout);
  MPI_Finalize();
  return status;
}
