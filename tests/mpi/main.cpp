// Every rank runs every test. They use CHECK and never REQUIRE, which would leave the others
// waiting.
#include <catch2/catch_session.hpp>
#include <mpi.h>

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  Catch::Session session;
  session.configData().runOrder = Catch::TestRunOrder::Declared;
  const int status = session.run(argc, argv);
  MPI_Finalize();
  return status;
}
