# Outside projects, each configured and built from nothing. They cannot link to a sanitized archive.
if(NOT FACEPLEX_INSTALL OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()
set_directory_properties(PROPERTIES LABELS core)
foreach(target faceplex_io faceplex_mpi faceplex_command faceplex_mpi_command)
  if(TARGET ${target})
    add_dependencies(core_tests ${target})
  endif()
endforeach()

# add_installation(<name> <build folder> [<command that checks it>])
function(add_installation name build)
  set(prefix ${CMAKE_CURRENT_BINARY_DIR}/${name}_prefix)
  add_test(NAME package_install_${name} COMMAND bash -c
    "rm -rf '${prefix}' && '${CMAKE_COMMAND}' --install '${build}' --prefix '${prefix}' ${ARGN}")
  set_tests_properties(package_install_${name} PROPERTIES FIXTURES_SETUP ${name})
endfunction()

# add_outside_project(<name> <folder> <installation or NONE> modules|headers [<CMake argument>...])
#
# Nothing tells faceplex which way to take: it must see that Make cannot do modules.
function(add_outside_project name folder installation way)
  set(generator Ninja)
  if(way STREQUAL "headers")
    set(generator "Unix Makefiles")
  endif()
  add_test(NAME package_${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build_and_run.sh
    ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${CMAKE_CURRENT_BINARY_DIR}/${name} --no-warn-unused-cli
    -G ${generator} -DWAY=${way} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
    -DCMAKE_PREFIX_PATH=${CMAKE_CURRENT_BINARY_DIR}/${installation}_prefix
    -DREADME_PROGRAM=${PROJECT_BINARY_DIR}/tests/docs/docs_README_1.cpp ${ARGN})
  set_tests_properties(package_${name} PROPERTIES
    FIXTURES_REQUIRED ${installation} TIMEOUT 1800 COST 100)
endfunction()

set(way modules)
if(faceplex_why_headers)
  set(way headers)
endif()

add_installation(static ${PROJECT_BINARY_DIR}
  "&& '${CMAKE_CURRENT_BINARY_DIR}/static_prefix/bin/faceplex' --version")
add_outside_project(installed installed static ${way} -DWITH_ARRANGEMENTS=ON)

# An installation serves both ways, whichever it was built in.
if(way STREQUAL "modules")
  add_outside_project(included installed static headers -DWITHOUT_COMPATIBILITY=ON)
endif()
set(cxx23_pthread -DCMAKE_CXX_STANDARD=23 -DCMAKE_CXX_FLAGS=-pthread)
find_program(FACEPLEX_NEWER_COMPILER clang++-22)
if(FACEPLEX_NEWER_COMPILER AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.28
   AND (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR way STREQUAL "headers"))
  add_outside_project(cxx23_pthread installed static modules ${cxx23_pthread}
    -DCMAKE_CXX_COMPILER=${FACEPLEX_NEWER_COMPILER})
else()
  add_outside_project(cxx23_pthread installed static ${way} ${cxx23_pthread})
endif()

set(programs readme messages)
if(TARGET faceplex::mpi)
  list(APPEND programs distributed)
endif()
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/make)
add_test(NAME package_make WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/make COMMAND ${CMAKE_COMMAND} -E env
  PKG_CONFIG_PATH=${CMAKE_CURRENT_BINARY_DIR}/static_prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig
  make --always-make -f ${CMAKE_CURRENT_SOURCE_DIR}/make/Makefile CXX=${CMAKE_CXX_COMPILER} ${programs})
set_tests_properties(package_make PROPERTIES FIXTURES_REQUIRED static TIMEOUT 600)

# The fetched project builds the shared library, which is then installed from there. These tests
# compile the whole core again, so they have a label by which to leave them out.
add_outside_project(fetched fetched NONE ${way})
set_tests_properties(package_fetched PROPERTIES FIXTURES_SETUP fetched COST 200)
add_installation(shared ${CMAKE_CURRENT_BINARY_DIR}/fetched)
set_tests_properties(package_install_shared PROPERTIES FIXTURES_REQUIRED fetched)
add_outside_project(shared shared shared ${way})
set_property(TEST package_fetched package_install_shared package_shared APPEND PROPERTY LABELS fetched)
