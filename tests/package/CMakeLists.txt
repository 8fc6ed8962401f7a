# Outside projects, each configured and built from nothing. They cannot link to a sanitized archive.
if(NOT FACEPLEX_INSTALL OR CMAKE_CXX_FLAGS MATCHES "-fsanitize")
  return()
endif()

set(prefix ${CMAKE_CURRENT_BINARY_DIR}/prefix)
add_test(NAME package_install COMMAND bash -c
  "rm -rf '${prefix}' && '${CMAKE_COMMAND}' --install '${PROJECT_BINARY_DIR}' --prefix '${prefix}' \
   && '${prefix}/bin/faceplex' --version")
set_tests_properties(package_install PROPERTIES FIXTURES_SETUP installed)

function(add_outside_project name folder)
  add_test(NAME package_${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/build_and_run.sh
    ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${CMAKE_CURRENT_BINARY_DIR}/${name} ${ARGN})
  set_tests_properties(package_${name} PROPERTIES FIXTURES_REQUIRED installed TIMEOUT 1800 COST 100)
endfunction()

set(own_compiler -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER})
find_program(FACEPLEX_NEWER_COMPILER clang++-22)
set(newer_compiler ${own_compiler})
if(FACEPLEX_NEWER_COMPILER)
  set(newer_compiler -DCMAKE_CXX_COMPILER=${FACEPLEX_NEWER_COMPILER})
endif()

add_outside_project(fetched fetched ${own_compiler})
add_outside_project(installed installed ${own_compiler} -DCMAKE_PREFIX_PATH=${prefix} -DWITH_OPENMP=ON)
add_outside_project(cxx23_pthread installed ${newer_compiler} -DCMAKE_PREFIX_PATH=${prefix}
  -DCMAKE_CXX_STANDARD=23 -DCMAKE_CXX_FLAGS=-pthread)
