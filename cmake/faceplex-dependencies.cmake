# What each component links to, for both the build and the installed package.

# Adds faceplex::<name> for a library that has no CMake package, if it and <name>.h are found.
function(_faceplex_find_plain_library name)
  string(TOUPPER FACEPLEX_${name} prefix)
  # Debian keeps the serial and parallel forms of HDF5 in folders of their own.
  find_library(${prefix}_LIBRARY ${name} PATH_SUFFIXES ${name}/serial)
  find_path(${prefix}_INCLUDE_DIR ${name}.h PATH_SUFFIXES ${name}/serial)
  if(${prefix}_LIBRARY AND ${prefix}_INCLUDE_DIR AND NOT TARGET faceplex::${name})
    add_library(faceplex::${name} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(faceplex::${name} PROPERTIES
      IMPORTED_LOCATION "${${prefix}_LIBRARY}"
      INTERFACE_INCLUDE_DIRECTORIES "${${prefix}_INCLUDE_DIR}")
  endif()
endfunction()

# find_package(... GLOBAL), which CMake has only from 3.24.
macro(faceplex_find_package)
  get_directory_property(faceplex_known_targets IMPORTED_TARGETS)
  find_package(${ARGN})
  get_directory_property(faceplex_new_targets IMPORTED_TARGETS)
  list(REMOVE_ITEM faceplex_new_targets "" ${faceplex_known_targets})
  set_property(TARGET ${faceplex_new_targets} PROPERTY IMPORTED_GLOBAL TRUE)
endmacro()

# Adds those of the named libraries that the build found to faceplex_private_libraries.
macro(_faceplex_add_optional_libraries)
  foreach(faceplex_library ${ARGN})
    if(faceplex_library IN_LIST faceplex_optional_libraries)
      _faceplex_find_plain_library(${faceplex_library})
      list(APPEND faceplex_private_libraries faceplex::${faceplex_library})
    endif()
  endforeach()
endmacro()

# faceplex_find_dependencies(<component>) sets
#   faceplex_public_libraries   those that its interface units include
#   faceplex_private_libraries  those that its archive calls
#   faceplex_missing            those of either kind that were not found
macro(faceplex_find_dependencies component)
  set(faceplex_public_libraries "")
  set(faceplex_private_libraries "")
  if("${component}" STREQUAL "faceplex")
    faceplex_find_package(range-v3 QUIET)
    faceplex_find_package(TBB 2021 QUIET)
    set(faceplex_public_libraries range-v3::range-v3)
    set(faceplex_private_libraries TBB::tbb)
  elseif("${component}" STREQUAL "io")
    faceplex_find_package(pugixml QUIET)
    faceplex_find_package(ZLIB QUIET)
    faceplex_find_package(Iconv QUIET)
    _faceplex_find_plain_library(lz4)
    _faceplex_find_plain_library(lzma)
    set(faceplex_private_libraries pugixml::pugixml ZLIB::ZLIB Iconv::Iconv faceplex::lz4 faceplex::lzma)
    _faceplex_add_optional_libraries(hdf5 netcdf)
  elseif("${component}" STREQUAL "mpi")
    find_package(MPI 3 QUIET COMPONENTS CXX)
    faceplex_find_package(pugixml QUIET)
    # MPI::MPI_CXX may bring -pthread, which every importer would then have to share.
    if(MPI_CXX_FOUND AND NOT TARGET faceplex::mpi_libraries)
      add_library(faceplex::mpi_libraries INTERFACE IMPORTED GLOBAL)
      target_include_directories(faceplex::mpi_libraries INTERFACE ${MPI_CXX_INCLUDE_DIRS})
      target_link_libraries(faceplex::mpi_libraries INTERFACE ${MPI_CXX_LIBRARIES})
      target_compile_definitions(faceplex::mpi_libraries INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
    endif()
    set(faceplex_public_libraries faceplex::mpi_libraries faceplex::io)
    set(faceplex_private_libraries pugixml::pugixml)
    _faceplex_add_optional_libraries(metis)
  endif()

  set(faceplex_missing "")
  foreach(faceplex_library IN LISTS faceplex_public_libraries faceplex_private_libraries)
    if(NOT TARGET ${faceplex_library})
      list(APPEND faceplex_missing ${faceplex_library})
    endif()
  endforeach()
endmacro()
