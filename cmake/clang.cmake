# The presets' compiler, unless CXX or CMAKE_CXX_COMPILER names another.
if(NOT DEFINED CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  find_program(CMAKE_CXX_COMPILER NAMES clang++-19 clang++-22 clang++ REQUIRED)
endif()
