# What each component links to, for both the build and the installed package.
#
# faceplex_find_dependencies(<component>) sets
#   faceplex_public_libraries   those that its interface units include
#   faceplex_private_libraries  those that its archive calls
#   faceplex_missing            those of either kind that were not found
macro(faceplex_find_dependencies component)
  set(faceplex_public_libraries "")
  set(faceplex_private_libraries "")
  if("${component}" STREQUAL "faceplex")
    find_package(range-v3 QUIET GLOBAL)
    find_package(TBB 2021 QUIET GLOBAL)
    set(faceplex_public_libraries range-v3::range-v3)
    set(faceplex_private_libraries TBB::tbb)
  elseif("${component}" STREQUAL "io")
    find_package(pugixml QUIET GLOBAL)
    find_package(ZLIB QUIET GLOBAL)
    # Debian's LZ4 has no CMake package.
    find_library(FACEPLEX_LZ4_LIBRARY lz4)
    find_path(FACEPLEX_LZ4_INCLUDE_DIR lz4.h)
    if(FACEPLEX_LZ4_LIBRARY AND FACEPLEX_LZ4_INCLUDE_DIR AND NOT TARGET faceplex::lz4)
      add_library(faceplex::lz4 UNKNOWN IMPORTED GLOBAL)
      set_target_properties(faceplex::lz4 PROPERTIES
        IMPORTED_LOCATION "${FACEPLEX_LZ4_LIBRARY}"
        INTERFACE_INCLUDE_DIRECTORIES "${FACEPLEX_LZ4_INCLUDE_DIR}")
    endif()
    set(faceplex_private_libraries pugixml::pugixml ZLIB::ZLIB faceplex::lz4)
  endif()

  set(faceplex_missing "")
  foreach(faceplex_library IN LISTS faceplex_public_libraries faceplex_private_libraries)
    if(NOT TARGET ${faceplex_library})
      list(APPEND faceplex_missing ${faceplex_library})
    endif()
  endforeach()
endmacro()
