cmake_minimum_required(VERSION 3.28)
project(outside CXX)
enable_testing()

find_package(faceplex 0.1 REQUIRED COMPONENTS io)

function(add_program path)
  cmake_path(GET path STEM name)
  add_executable(${name} ../${path})
  target_link_libraries(${name} PRIVATE ${ARGN})
  target_compile_options(${name} PRIVATE -Wall -Wextra -Werror)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/../compatibility)
endfunction()

add_program(programs/no_headers.cpp faceplex::faceplex)
add_program(programs/pipelines.cpp faceplex::faceplex)
add_program(programs/first_use.cpp faceplex::faceplex)
add_program(compatibility/nedelec_signs.cpp faceplex::faceplex)
add_program(compatibility/boundary_flux.cpp faceplex::io)
add_program(compatibility/periodic_volumes.cpp faceplex::faceplex)
if(CMAKE_CXX_STANDARD EQUAL 23)
  add_program(programs/newer_standard.cpp faceplex::faceplex)
endif()

if(TARGET faceplex::mpi)
  add_executable(halo_flux ../../../examples/mpi/halo_flux.cpp)
  target_link_libraries(halo_flux PRIVATE faceplex::mpi)
  add_test(NAME halo_flux COMMAND ${PROJECT_SOURCE_DIR}/../../../scripts/mpirun.sh 1 $<TARGET_FILE:halo_flux>)
endif()

# A flag that one target has for itself. Debian installs one version of the runtime at a time, so it
# need not be the compiler's own.
if(WITH_OPENMP)
  file(GLOB llvm_folders /usr/lib/llvm-*/lib)
  find_library(openmp omp HINTS ${llvm_folders} REQUIRED)
  add_program(programs/openmp.cpp ${openmp})
  target_compile_options(openmp PRIVATE -fopenmp)
  faceplex_link(openmp)
endif()
