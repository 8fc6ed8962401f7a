find_package(benchmark REQUIRED)
# Without optimisation their times mean nothing, so they are then built only when named.
if(CMAKE_BUILD_TYPE STREQUAL "Debug")
  set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB units CONFIGURE_DEPENDS support/*.cppm)
add_library(bench_support STATIC)
faceplex_add_modules(bench_support PUBLIC ${units})
target_link_libraries(bench_support PUBLIC faceplex::faceplex TBB::tbb)

if(NOT TARGET faceplex::io)
  list(FILTER sources EXCLUDE REGEX "/files[.]cpp$")
endif()
add_executable(microbenchmarks ${sources})
faceplex_join_sources(microbenchmarks)
target_link_libraries(microbenchmarks PRIVATE bench_support benchmark::benchmark_main
  $<TARGET_NAME_IF_EXISTS:faceplex::io>)
# The macros of Google Benchmark use __COUNTER__.
target_compile_options(microbenchmarks PRIVATE ${faceplex_allow_counter})

# Each folder of compare/ adds its programs to this target.
add_custom_target(comparisons)
add_subdirectory(compare)
