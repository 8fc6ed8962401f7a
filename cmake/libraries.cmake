include(${CMAKE_CURRENT_LIST_DIR}/faceplex-dependencies.cmake)

# The layers of the core. Each may use those before it.
set(faceplex_layers base reference mesh topology geometry operations)

# faceplex_add_units(<target> <layer>)
#
# Gives a target the sources of modules/<layer> and src/<layer>.
function(faceplex_add_units target layer)
  set(root ${PROJECT_SOURCE_DIR})
  file(GLOB_RECURSE units CONFIGURE_DEPENDS ${root}/modules/${layer}/*.cppm ${root}/src/${layer}/*.cppm)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/src/${layer}/*.cpp)
  target_sources(${target} PRIVATE ${sources} PUBLIC FILE_SET CXX_MODULES BASE_DIRS ${root} FILES ${units})
  target_include_directories(${target} PRIVATE ${root}/src)
  faceplex_set_up(${target})
  # GCC 16 now and then loses the body of a template's member on the way from the module that
  # instantiated it to an importer. The library keeps a copy of those that the lower layers have;
  # in the other units, the flag itself fails for a lost body.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 16)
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
    FACEPLEX_INTERFACE_DIR ${PROJECT_SOURCE_DIR}/modules
    FACEPLEX_INTERFACE_UNITS "${units}"
    FACEPLEX_PUBLIC_LIBRARIES "${faceplex_public_libraries}"
    FACEPLEX_ARCHIVE ${target}
    # Inline functions know the library's data, so each release has an ABI of its own.
    VERSION ${PROJECT_VERSION}
    SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    INSTALL_RPATH $ORIGIN)
  set_property(GLOBAL APPEND PROPERTY FACEPLEX_COMPONENTS ${component})
endfunction()

# Sets faceplex_storage_libraries to those of hdf5 and netcdf that are wanted and found.
function(faceplex_find_storage_libraries)
  set(found "")
  foreach(library hdf5 netcdf)
    string(TOUPPER FACEPLEX_WITH_${library} option)
    if(${option})
      _faceplex_find_plain_library(${library})
    endif()
    if(${option} AND TARGET faceplex::${library})
      list(APPEND found ${library})
    else()
      message(STATUS "faceplex::io will refuse the formats that need ${library}")
    endif()
  endforeach()
  set(faceplex_storage_libraries ${found} PARENT_SCOPE)
endfunction()

# Adds each folder here that has a CMakeLists.txt.
function(faceplex_add_subdirectories)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()

# Calls _faceplex_retry_crashes for each target in a folder and below it.
function(faceplex_retry_crashes_in folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(target IN LISTS targets)
    _faceplex_retry_crashes(${target})
  endforeach()
  foreach(subfolder IN LISTS subfolders)
    faceplex_retry_crashes_in(${subfolder})
  endforeach()
endfunction()
