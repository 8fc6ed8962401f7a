faceplex_find_dependencies(io)
if(faceplex_missing)
  if(FACEPLEX_BUILD_COMMAND OR FACEPLEX_BUILD_TESTS)
    message(FATAL_ERROR "The command and the tests need ${faceplex_missing}, which CMake did not "
      "find. The core library builds without, if FACEPLEX_BUILD_COMMAND and FACEPLEX_BUILD_TESTS are OFF.")
  endif()
  message(STATUS "faceplex::io is left out: CMake did not find ${faceplex_missing}")
  return()
endif()

file(GLOB interface CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/modules/io/*.cppm)
file(GLOB implementation CONFIGURE_DEPENDS *.cppm *.cpp)
faceplex_add_library(io faceplex_io "${interface}" "${implementation}")
