find_package(Catch2 3 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB support_units CONFIGURE_DEPENDS support/*.cppm)
add_library(test_support STATIC)
target_sources(test_support PUBLIC FILE_SET CXX_MODULES FILES ${support_units})
target_link_libraries(test_support PUBLIC faceplex::faceplex)
target_compile_options(test_support PRIVATE -O1)

# faceplex_add_tests([<library>...]): the program test_<folder>, from the current folder's sources.
function(faceplex_add_tests)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME folder)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  file(GLOB units CONFIGURE_DEPENDS *.cppm)
  add_executable(test_${folder} ${sources})
  target_sources(test_${folder} PRIVATE FILE_SET CXX_MODULES FILES ${units})
  target_link_libraries(test_${folder} PRIVATE test_support Catch2::Catch2WithMain ${ARGN})
  target_compile_definitions(test_${folder} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  # Optimising the assertion macros costs more time than it saves.
  target_compile_options(test_${folder} PRIVATE -O0 -UNDEBUG)
  set_target_properties(test_${folder} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_test(NAME ${folder} COMMAND test_${folder})
endfunction()

faceplex_add_subdirectories()
