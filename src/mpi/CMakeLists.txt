if(NOT FACEPLEX_BUILD_MPI)
  return()
endif()
faceplex_find_dependencies(mpi)
if(faceplex_missing)
  message(STATUS "faceplex::mpi is left out: CMake did not find ${faceplex_missing}")
  return()
endif()

file(GLOB interface CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/modules/mpi/*.cppm)
file(GLOB implementation CONFIGURE_DEPENDS *.cppm *.cpp)
faceplex_add_library(mpi faceplex_mpi "${interface}" "${implementation}")

if(FACEPLEX_BUILD_COMMAND)
  find_package(CLI11 2 REQUIRED)
  add_executable(faceplex_mpi_command command/main.cpp)
  target_link_libraries(faceplex_mpi_command PRIVATE faceplex::mpi faceplex_summary CLI11::CLI11)
  target_compile_definitions(faceplex_mpi_command PRIVATE VERSION="${PROJECT_VERSION}")
  # As for the serial command, optimising the argument parser only slows the build.
  target_compile_options(faceplex_mpi_command PRIVATE -O0)
  set_target_properties(faceplex_mpi_command PROPERTIES
    OUTPUT_NAME faceplex-mpi RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
