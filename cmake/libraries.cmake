include(${CMAKE_CURRENT_LIST_DIR}/faceplex-dependencies.cmake)

# The layers of the core, in the order in which its module exports them. Each may use those before it.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS modules/faceplex.cppm)
file(STRINGS modules/faceplex.cppm faceplex_layers REGEX "^export import ")
string(REGEX MATCHALL "faceplex[.][a-z_]+" faceplex_layers "${faceplex_layers}")
list(TRANSFORM faceplex_layers REPLACE "^faceplex[.]" "")

# The option that lets a target use __COUNTER__ under strict warnings.
set(faceplex_allow_counter "")
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 19)
  set(faceplex_allow_counter -Wno-c2y-extensions)
endif()

# How an installed file names its own folder in its search path for libraries.
if(APPLE)
  set(faceplex_origin @loader_path)
else()
  set(faceplex_origin $ORIGIN)
endif()

# faceplex_add_units(<target> <layer>)
#
# Gives a target the sources of modules/<layer> and src/<layer>.
function(faceplex_add_units target layer)
  set(root ${PROJECT_SOURCE_DIR})
  file(GLOB_RECURSE units CONFIGURE_DEPENDS ${root}/modules/${layer}/*.cppm ${root}/src/${layer}/*.cppm)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/src/${layer}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  faceplex_add_modules(${target} PUBLIC ${units})
  target_include_directories(${target} PRIVATE ${root}/src)
  faceplex_set_up(${target})
  faceplex_precompile_header(${target} ${layer})
  # GCC 16 now and then loses the body of a template's member on the way from the module that
  # instantiated it to an importer. The library keeps a copy of those that the lower layers have;
  # in the other units, the flag itself fails for a lost body.
  if(NOT faceplex_why_headers AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU"
     AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 16)
    list(FILTER units INCLUDE REGEX "/modules/(base|reference|mesh|topology)/[^/]+$")
    list(FILTER units EXCLUDE REGEX "/(std|${layer})[.]cppm$")
    set_property(SOURCE ${units} APPEND PROPERTY COMPILE_OPTIONS -fkeep-inline-functions)
  endif()
endfunction()

# What every target that holds a part of the library needs.
function(faceplex_set_up target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_link_libraries(${target}
    PUBLIC ${faceplex_public_libraries} PRIVATE ${faceplex_private_libraries})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  # Or GCC would not inline one function of the library into another.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)
  # By default icpx assumes that no number is infinite or NaN, and reorders sums.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:IntelLLVM>:-fp-model=precise>)
  # The warnings of a project that fetches faceplex are meant for its own code.
  if(PROJECT_IS_TOP_LEVEL)
    target_include_directories(${target} PUBLIC ${faceplex_include_dir})
  else()
    target_include_directories(${target} SYSTEM PUBLIC ${faceplex_include_dir})
  endif()
  if(NOT PROJECT_IS_TOP_LEVEL)
    if(NOT FACEPLEX_INSTALL)
      set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
    cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]]
      CALL _faceplex_follow_standard ${target})")
  endif()
endfunction()

# faceplex_add_component(<component> <target> <folder of modules/>...)
#
# Makes a library the component faceplex::<component>, after faceplex_find_dependencies(<component>).
function(faceplex_add_component component target)
  add_library(faceplex::${component} ALIAS ${target})
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/modules/\\1/*.cppm")
  list(TRANSFORM ARGN REPLACE "/[.]/" /)
  file(GLOB units CONFIGURE_DEPENDS ${ARGN})
  set_target_properties(${target} PROPERTIES
    FACEPLEX_INCLUDE_DIR ${faceplex_include_dir}
    FACEPLEX_WHY_HEADERS "${faceplex_why_headers}"
    FACEPLEX_INTERFACE_DIR ${PROJECT_SOURCE_DIR}/modules
    FACEPLEX_INTERFACE_UNITS "${units}"
    FACEPLEX_PUBLIC_LIBRARIES "${faceplex_public_libraries}"
    FACEPLEX_PRIVATE_LIBRARIES "${faceplex_private_libraries}"
    FACEPLEX_ARCHIVE ${target}
    # Inline functions know the library's data, so each release has an ABI of its own.
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    INSTALL_RPATH ${faceplex_origin})
  set_property(GLOBAL APPEND PROPERTY FACEPLEX_COMPONENTS ${component})
endfunction()

# Refuses a standard library that is too old, and sets FACEPLEX_STD_READS_REALS.
function(faceplex_check_standard_library)
  include(CheckCXXSourceCompiles)
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
  set(CMAKE_REQUIRED_QUIET ON)
  check_cxx_source_compiles([[
    #include <atomic>
    int main() { int x = 0; return std::atomic_ref<int>(x).load(); }]] FACEPLEX_STD_HAS_ATOMIC_REF)
  if(NOT FACEPLEX_STD_HAS_ATOMIC_REF)
    unset(FACEPLEX_STD_HAS_ATOMIC_REF CACHE)
    message(FATAL_ERROR "faceplex needs std::atomic_ref, which libc++ has from version 19, and a "
      "program that uses it did not compile with ${faceplex_compiler} and these flags")
  endif()
  check_cxx_source_compiles([[
    #include <charconv>
    int main() { long double x; const char* text = "1"; std::from_chars(text, text + 1, x); }]]
    FACEPLEX_STD_READS_REALS)
endfunction()

# Sets faceplex_optional_libraries to those of hdf5, netcdf and metis that are wanted and found.
function(faceplex_find_optional_libraries)
  set(found "")
  foreach(library hdf5 netcdf metis)
    string(TOUPPER FACEPLEX_WITH_${library} option)
    if(${option})
      _faceplex_find_plain_library(${library})
    endif()
    if(${option} AND TARGET faceplex::${library})
      list(APPEND found ${library})
    endif()
  endforeach()
  set(faceplex_optional_libraries ${found} PARENT_SCOPE)
endfunction()

# Adds each folder here that has a CMakeLists.txt.
function(faceplex_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# Sets `result` to the targets in a folder and below it that compile something.
function(faceplex_compiled_targets_in folder result)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  set(found "")
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(NOT type MATCHES "^(UTILITY|INTERFACE_LIBRARY)$")
      list(APPEND found ${target})
    endif()
  endforeach()
  foreach(subfolder IN LISTS subfolders)
    faceplex_compiled_targets_in(${subfolder} below)
    list(APPEND found ${below})
  endforeach()
  set(${result} ${found} PARENT_SCOPE)
endfunction()

# Calls _faceplex_retry_crashes for each target that compiles modules.
function(faceplex_retry_crashes)
  if(NOT faceplex_why_headers)
    faceplex_compiled_targets_in(${PROJECT_SOURCE_DIR} targets)
    foreach(target IN LISTS targets)
      _faceplex_retry_crashes(${target})
    endforeach()
  endif()
endfunction()
