# Trilinos's own CMake package requires all of Trilinos, so its parts are found one by one.
find_path(INTREPID2_INCLUDE_DIR Intrepid2_CellTools.hpp PATH_SUFFIXES trilinos)
if(NOT INTREPID2_INCLUDE_DIR)
  return()
endif()
find_package(MPI QUIET COMPONENTS CXX)
if(NOT MPI_FOUND)
  return()
endif()
set(trilinos "")
foreach(part intrepid2 shards kokkoscore kokkoscontainers teuchoscore teuchosnumerics)
  find_library(TRILINOS_${part} trilinos_${part})
  if(NOT TRILINOS_${part})
    return()
  endif()
  list(APPEND trilinos ${TRILINOS_${part}})
endforeach()

# Intrepid2's kernels are templates. They get this machine's instruction set, which faceplex
# chooses at run time.
add_library(intrepid2_jacobians STATIC EXCLUDE_FROM_ALL intrepid2.cpp)
set_target_properties(intrepid2_jacobians PROPERTIES CXX_STANDARD 17 CXX_SCAN_FOR_MODULES OFF)
target_compile_options(intrepid2_jacobians PRIVATE -march=native)
target_include_directories(intrepid2_jacobians SYSTEM PRIVATE ${INTREPID2_INCLUDE_DIR})
target_link_libraries(intrepid2_jacobians PRIVATE ${trilinos} MPI::MPI_CXX)

add_executable(compare_jacobians EXCLUDE_FROM_ALL main.cpp)
target_link_libraries(compare_jacobians PRIVATE faceplex::faceplex intrepid2_jacobians TBB::tbb)
add_dependencies(comparisons compare_jacobians)
