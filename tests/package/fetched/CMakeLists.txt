# Builds the core as a shared library from a git URL, on a machine that seems to have none of the other
# libraries. All of it is compiled here, so this is also where ThreadSanitizer sees it.
cmake_minimum_required(VERSION 3.22...3.28)
project(outside CXX)
enable_testing()

# A repository of the working tree, which need not be committed or be a clone.
set(repository ${PROJECT_BINARY_DIR}/repository)
foreach(part CMakeLists.txt LICENSE apps bench cmake examples modules src tests)
  file(COPY ../../../${part} DESTINATION ${repository})
endforeach()
foreach(step "init;-b;main" "add;." "commit;--no-gpg-sign;-m;faceplex")
  execute_process(COMMAND git -c user.name=test -c user.email=test@localhost ${step}
    WORKING_DIRECTORY ${repository} OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
endforeach()

foreach(package pugixml ZLIB MPI CLI11 nlohmann_json Eigen3 Catch2 benchmark)
  set(CMAKE_DISABLE_FIND_PACKAGE_${package} ON)
endforeach()
string(APPEND CMAKE_CXX_FLAGS " -fsanitize=thread")
set(BUILD_SHARED_LIBS ON)
set(FACEPLEX_INSTALL ON CACHE BOOL "")

include(FetchContent)
FetchContent_Declare(faceplex GIT_REPOSITORY file://${repository} GIT_TAG main)
FetchContent_MakeAvailable(faceplex)
include(../sources.cmake)

foreach(target faceplex_command test_support microbenchmarks)
  if(TARGET ${target})
    message(FATAL_ERROR "FetchContent brought in ${target}")
  endif()
endforeach()

foreach(name first_use parallel_kernels)
  source_in_this_way(../programs/${name}.cpp source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE faceplex::faceplex)
  add_test(NAME ${name} COMMAND ${name})
endforeach()
add_subdirectory(../plug_in plug_in)
add_subdirectory(../mixed mixed)
