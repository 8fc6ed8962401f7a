// faceplex.mpi beside the rest of a program: its process, its serial calls and its files.
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include <catch2/catch_test_macros.hpp>
#include <mpi.h>

import faceplex;
import faceplex.io;
import faceplex.mpi;
import test_support;
import against_serial;

namespace fp = faceplex;
namespace fs = std::filesystem;
using namespace test;

TEST_CASE("partition leaves rand and the signal handlers alone, on any number of threads") {
  const fp::Mesh mesh = fp::cartesian_mesh({0, 1, 0, 1}, {30, 30});
  const std::vector<int> expected = fp::partition(mesh, 5);
  struct sigaction own{};
  struct sigaction before{};
  own.sa_sigaction = [](int, siginfo_t*, void*) {};
  own.sa_flags = SA_SIGINFO;
  sigaction(SIGTERM, &own, &before);
  std::srand(7);
  const int first = std::rand();
  std::srand(7);

  std::vector<std::vector<int>> results(4);
  {
    std::vector<std::thread> threads;
    threads.reserve(results.size());
    for (std::vector<int>& result : results)
      threads.emplace_back([&] { result = fp::partition(mesh, 5); });
    for (std::thread& thread : threads) thread.join();
  }
  for (const std::vector<int>& result : results) CHECK(result == expected);
  CHECK(std::rand() == first);
  struct sigaction after{};
  sigaction(SIGTERM, &before, &after);
  CHECK((after.sa_sigaction == own.sa_sigaction && (after.sa_flags & SA_SIGINFO) != 0));
}

TEST_CASE("empty braces are the options of the serial call") {
  CHECK(fp::num_faces(fp::cartesian_mesh({0, 1}, {4}, {}), 1) == 4);
  CHECK(fp::num_faces(fp::read_mesh(SOURCE_DIR "/docs/images/house.inp", {}), 2) == 3);
  CHECK(refusal([] { return fp::distribute(fp::Mesh(), MPI_Comm{}); }, {"MPI_COMM_NULL"}) == "ok");
}

TEST_CASE("rebalance gives equal shares however the mesh is graded") {
  for (const double size : {1e-7, 1e-15}) {
    fp::MeshSlice slice;
    if (own_rank() == 0) {
      fp::GlobalFaceBlock& cells = slice.faces.emplace_back();
      cells.spaces = {fp::lagrange_space(fp::Shape::segment, 1)};
      for (fp::GlobalId i = 0; i <= 1001; ++i)
        slice.points.coordinates.push_back({i <= 1000 ? size * double(i) / 1000 : 1, 0, 0});
      for (fp::GlobalId i = 0; i < 1001; ++i) cells.nodes.push_back({i, i + 1});
    }
    const fp::DistributedMesh mesh = fp::create_mesh(slice, MPI_COMM_WORLD, {.rebalance = true});
    CHECK(std::abs(fp::num_faces(mesh, 1) - (1001 / num_ranks())) <= 1);
  }
}

TEST_CASE("writing a .pvtu keeps symbolic links and permissions") {
  const fs::path folder = fs::current_path() / ("pvtu-on-" + std::to_string(num_ranks()));
  constexpr auto mode = fs::perms::owner_read | fs::perms::owner_write;
  if (own_rank() == 0) {
    fs::remove_all(folder);
    fs::create_directory(folder);
    for (const char* name : {"real.pvtu", "a_0.vtu"}) {
      std::ofstream(folder / name) << "old";
      fs::permissions(folder / name, mode);
    }
    fs::create_symlink("real.pvtu", folder / "a.pvtu");
  }
  fp::write_mesh(folder / "a.pvtu", fp::cartesian_mesh({0, 1}, {9}, MPI_COMM_WORLD));
  if (own_rank() > 0) return;
  CHECK((fs::is_symlink(folder / "a.pvtu") && fs::file_size(folder / "real.pvtu") > 100));
  CHECK((fs::status(folder / "real.pvtu").permissions() == mode &&
         fs::status(folder / "a_0.vtu").permissions() == mode));
}
