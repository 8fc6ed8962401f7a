# Uses an installation of the shared library, which the fetched project built under ThreadSanitizer.
cmake_minimum_required(VERSION 3.22...3.28)
project(outside CXX)
enable_testing()
string(APPEND CMAKE_CXX_FLAGS " -fsanitize=thread")

find_package(faceplex REQUIRED)
include(../sources.cmake)
get_target_property(kind faceplex::faceplex_archive TYPE)
if(NOT kind STREQUAL "SHARED_LIBRARY")
  message(FATAL_ERROR "BUILD_SHARED_LIBS gave a ${kind}")
endif()
add_subdirectory(../plug_in plug_in)
