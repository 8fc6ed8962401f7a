set(modules ${PROJECT_SOURCE_DIR}/modules)

faceplex_find_dependencies(faceplex)
if(faceplex_missing)
  message(FATAL_ERROR "faceplex needs ${faceplex_missing}, which CMake did not find")
endif()
find_package(Boost 1.74 CONFIG REQUIRED GLOBAL)
file(GLOB interface CONFIGURE_DEPENDS ${modules}/*.cppm)
file(GLOB implementation CONFIGURE_DEPENDS */*.cppm */*.cpp)
list(FILTER implementation EXCLUDE REGEX "/(io|mpi|cli)/[^/]*$")
faceplex_add_library(faceplex faceplex "${interface}" "${implementation}")
# Header-only, so the installed package does not need it.
target_link_libraries(faceplex PRIVATE $<COMPILE_ONLY:Boost::headers>)

# In the order that they depend on each other.
add_subdirectory(io)
add_subdirectory(cli)
add_subdirectory(mpi)
