# What the toolchain can do, for both the build and the installed package. This sets
#   faceplex_refusal      to the reason why it will not do at all, or to nothing
#   faceplex_why_headers  to the reason why it takes the headers and not the modules, or to nothing
set(faceplex_compiler "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}")

# Compilers that are not named here get their chance.
set(faceplex_refusal "")
if(MSVC
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16))
  set(faceplex_refusal "faceplex needs GCC 12 or Clang 16, or later, on a POSIX system, and got \
${faceplex_compiler}: set CMAKE_CXX_COMPILER")
elseif(CMAKE_VERSION VERSION_LESS 3.22)
  set(faceplex_refusal "faceplex needs CMake 3.22 or later, and got ${CMAKE_VERSION}")
endif()

set(faceplex_why_headers "")
if(FACEPLEX_USE_HEADERS)
  set(faceplex_why_headers "FACEPLEX_USE_HEADERS is on")
elseif(NOT (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
       AND NOT (CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 15))
  set(faceplex_why_headers "modules need GCC 15 or Clang 19, and this is ${faceplex_compiler}")
elseif(CMAKE_VERSION VERSION_LESS 3.28)
  set(faceplex_why_headers "modules need CMake 3.28, and this is ${CMAKE_VERSION}")
elseif(NOT CMAKE_GENERATOR MATCHES "^Ninja")
  set(faceplex_why_headers "modules need Ninja, and the generator is ${CMAKE_GENERATOR}")
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND NOT CMAKE_CXX_COMPILER_CLANG_SCAN_DEPS)
  set(faceplex_why_headers "modules need clang-scan-deps, which CMake did not find")
else()
  execute_process(COMMAND ${CMAKE_MAKE_PROGRAM} --version
    OUTPUT_VARIABLE faceplex_ninja_version OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(faceplex_ninja_version MATCHES "^[0-9]" AND faceplex_ninja_version VERSION_LESS 1.11)
    set(faceplex_why_headers "modules need Ninja 1.11, and this is ${faceplex_ninja_version}")
  endif()
endif()

if(faceplex_why_headers)
  set(faceplex_way "faceplex: using headers, because ${faceplex_why_headers}")
else()
  set(faceplex_way "faceplex: using modules; the headers work too")
endif()
