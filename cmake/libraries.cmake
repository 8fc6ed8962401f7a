include(${CMAKE_CURRENT_LIST_DIR}/faceplex-dependencies.cmake)

# faceplex_add_library(<component> <target> <interface units> <implementation units>)
#
# Adds the static library faceplex::<component>, after
# faceplex_find_dependencies(<component>). Of the implementation units, the .cppm files are internal
# partitions.
function(faceplex_add_library component target interface_units implementation_units)
  set(folder ${PROJECT_SOURCE_DIR}/modules)
  set(sources ${implementation_units})
  list(FILTER sources INCLUDE REGEX "[.]cpp$")
  list(FILTER implementation_units INCLUDE REGEX "[.]cppm$")
  add_library(${target} STATIC ${sources})
  add_library(faceplex::${component} ALIAS ${target})
  target_sources(${target}
    PUBLIC FILE_SET CXX_MODULES BASE_DIRS ${folder} FILES ${interface_units}
    PRIVATE FILE_SET implementation TYPE CXX_MODULES FILES ${implementation_units})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_link_libraries(${target}
    PUBLIC ${faceplex_public_libraries} PRIVATE ${faceplex_private_libraries})
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    FACEPLEX_INTERFACE_DIR ${folder}
    FACEPLEX_INTERFACE_UNITS "${interface_units}"
    FACEPLEX_PUBLIC_LIBRARIES "${faceplex_public_libraries}"
    FACEPLEX_ARCHIVE ${target})
  if(NOT component STREQUAL "faceplex")
    target_link_libraries(${target} PUBLIC faceplex)
  endif()
  if(NOT PROJECT_IS_TOP_LEVEL)
    if(NOT FACEPLEX_INSTALL)
      set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
    endif()
    cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [[${CMAKE_SOURCE_DIR}]]
      CALL _faceplex_follow_standard ${target})")
  endif()
  set_property(GLOBAL APPEND PROPERTY FACEPLEX_COMPONENTS ${component})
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
