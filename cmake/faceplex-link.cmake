# faceplex_link(<target> [io] [mpi])
#
# Use it in place of target_link_libraries(<target> faceplex::faceplex ...) when the target has
# flags of its own that Clang requires a module to share with its importer: a language standard,
# -pthread or -fopenmp. The interface units are then compiled as part of the target, and what
# links to the target imports faceplex from there.
function(faceplex_link target)
  set(components faceplex ${ARGN})
  if("mpi" IN_LIST components)
    list(APPEND components io)
  endif()
  list(REMOVE_DUPLICATES components)
  foreach(component IN LISTS components)
    if(NOT TARGET faceplex::${component})
      message(FATAL_ERROR "faceplex_link: there is no component \"${component}\"")
    endif()
    get_target_property(folder faceplex::${component} FACEPLEX_INTERFACE_DIR)
    get_target_property(units faceplex::${component} FACEPLEX_INTERFACE_UNITS)
    get_target_property(archive faceplex::${component} FACEPLEX_ARCHIVE)
    get_target_property(libraries faceplex::${component} FACEPLEX_PUBLIC_LIBRARIES)
    list(REMOVE_ITEM libraries faceplex::io)
    target_sources(${target}
      PUBLIC FILE_SET faceplex_${component} TYPE CXX_MODULES BASE_DIRS ${folder} FILES ${units})
    # Set as properties, which suits both signatures of target_link_libraries.
    foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES)
      set_property(TARGET ${target} APPEND PROPERTY ${property} $<LINK_ONLY:${archive}> ${libraries})
    endforeach()
  endforeach()
  target_compile_features(${target} PUBLIC cxx_std_20)
  _faceplex_retry_crashes(${target})
endfunction()

# Guards a target that compiles modules against Clang 19's crashes, unless it has a launcher.
function(_faceplex_retry_crashes target)
  get_target_property(launcher ${target} CXX_COMPILER_LAUNCHER)
  if(NOT launcher AND CMAKE_HOST_UNIX AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 20)
    set_property(TARGET ${target}
      PROPERTY CXX_COMPILER_LAUNCHER sh ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/retry-crashes.sh)
  endif()
endfunction()

# Gives a target the language settings that its directory ends with, so that they may be set after
# faceplex is brought in.
function(_faceplex_follow_standard target)
  foreach(setting CXX_STANDARD CXX_EXTENSIONS)
    if(DEFINED CMAKE_${setting})
      set_property(TARGET ${target} PROPERTY ${setting} ${CMAKE_${setting}})
    endif()
  endforeach()
endfunction()
