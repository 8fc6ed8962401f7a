set(FACEPLEX_TEST_DATA ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
  "An optional folder with public meshes in meshes/")

# What the tests with the label "core" need: those of the core's layers, and the outside projects.
add_custom_target(core_tests)

# faceplex_add_test_program([<library>...]): the program test_<folder>, from the current folder's
# sources.
function(faceplex_add_test_program)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  file(GLOB units CONFIGURE_DEPENDS *.cppm)
  add_executable(test_${folder} ${sources})
  faceplex_add_modules(test_${folder} PRIVATE ${units})
  faceplex_join_sources(test_${folder})
  target_link_libraries(test_${folder} PRIVATE test_support ${ARGN})
  target_compile_definitions(test_${folder} PRIVATE
    SOURCE_DIR="${PROJECT_SOURCE_DIR}" TEST_DATA="${FACEPLEX_TEST_DATA}")
  # Optimising the assertion macros costs more time than it saves.
  target_compile_options(test_${folder} PRIVATE -O0 -UNDEBUG)
  # Those macros use __COUNTER__.
  target_compile_options(test_${folder} PRIVATE ${faceplex_allow_counter})
  set_target_properties(test_${folder} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
endfunction()

# The same with Catch2's main function, as the test <folder>.
function(faceplex_add_tests)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  faceplex_add_test_program(Catch2::Catch2WithMain ${ARGN})
  add_test(NAME ${folder} COMMAND test_${folder})
  if(folder IN_LIST faceplex_layers)
    add_dependencies(core_tests test_${folder})
    set_directory_properties(PROPERTIES LABELS core)
  endif()
endfunction()

# Ranks poll while they wait, so these tests run alone. Open MPI never frees some of its memory.
set(mpi_test_properties RUN_SERIAL ON TIMEOUT 600 ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

function(faceplex_add_mpi_test name ranks program)
  add_test(NAME ${name} COMMAND ${PROJECT_SOURCE_DIR}/scripts/mpirun.sh ${ranks} ${program})
  set_tests_properties(${name} PROPERTIES ${mpi_test_properties})
endfunction()
