find_package(CLI11 2 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
include(GNUInstallDirs)

# What `info` prints, for every command that has one.
add_library(faceplex_summary STATIC common/summary.cpp)
faceplex_add_modules(faceplex_summary PUBLIC common/summary.cppm)
target_compile_features(faceplex_summary PUBLIC cxx_std_20)
target_link_libraries(faceplex_summary PUBLIC faceplex::io PRIVATE nlohmann_json::nlohmann_json)
# Optimising the JSON printer and the argument parser would double the time of the build.
set_source_files_properties(common/summary.cpp faceplex/main.cpp faceplex-mpi/main.cpp
  PROPERTIES COMPILE_OPTIONS -O0 COMPILE_DEFINITIONS VERSION="${PROJECT_VERSION}")

function(add_command target name library)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  file(GLOB units CONFIGURE_DEPENDS ${name}/*.cppm)
  add_executable(${target} ${sources})
  faceplex_add_modules(${target} PRIVATE ${units})
  target_link_libraries(${target} PRIVATE ${library} faceplex_summary CLI11::CLI11)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  if(BUILD_SHARED_LIBS)
    file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
    set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH ${faceplex_origin}/${to_libraries})
  endif()
endfunction()

add_command(faceplex_command faceplex faceplex::io)
if(TARGET faceplex::mpi)
  add_command(faceplex_mpi_command faceplex-mpi faceplex::mpi)
endif()
