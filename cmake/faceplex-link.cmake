# faceplex_link(<target> [io] [mpi])
#
# Use it in place of target_link_libraries(<target> faceplex::faceplex ...) when the target asks for
# another language standard than the rest of its project. It links to interface units that are
# compiled for that standard, once for all such targets. Headers suit any standard, so with them it
# only links.
function(faceplex_link target)
  set(components faceplex ${ARGN})
  foreach(component IN LISTS components)
    if(NOT TARGET faceplex::${component})
      message(FATAL_ERROR "faceplex_link: there is no component \"${component}\"")
    endif()
  endforeach()
  # The target's standard may be set after this call.
  cmake_language(EVAL CODE "cmake_language(DEFER CALL _faceplex_link_now ${target} ${components})")
endfunction()

function(_faceplex_link_now target)
  _faceplex_dialect(${target} dialect)
  get_target_property(core faceplex::faceplex ALIASED_TARGET)
  _faceplex_follow_standard(${core})
  _faceplex_dialect(${core} usual_dialect)
  get_property(why_headers TARGET ${core} PROPERTY FACEPLEX_WHY_HEADERS)
  foreach(component IN LISTS ARGN)
    set(library faceplex::${component})
    if(NOT why_headers AND NOT dialect STREQUAL usual_dialect)
      _faceplex_interface_in(${component} "${dialect}" library)
    endif()
    # Set as properties, which suits both signatures of target_link_libraries.
    set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES ${library})
    set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES ${library})
  endforeach()
endfunction()

# The flags that choose a target's language: its standard, and its own options that change it.
function(_faceplex_dialect target result)
  get_property(standard TARGET ${target} PROPERTY CXX_STANDARD)
  get_property(extensions TARGET ${target} PROPERTY CXX_EXTENSIONS)
  get_property(features TARGET ${target} PROPERTY COMPILE_FEATURES)
  get_property(options TARGET ${target} PROPERTY COMPILE_OPTIONS)
  list(TRANSFORM features REPLACE "^cxx_std_" "")
  set(newest 20)
  foreach(asked IN LISTS standard features)
    if(asked MATCHES "^[2-8][0-9]$" AND asked GREATER newest)
      set(newest ${asked})
    endif()
  endforeach()
  if(extensions OR "${extensions}" STREQUAL "")
    set(dialect ${CMAKE_CXX${newest}_EXTENSION_COMPILE_OPTION})
  else()
    set(dialect ${CMAKE_CXX${newest}_STANDARD_COMPILE_OPTION})
  endif()
  list(FILTER options INCLUDE REGEX "^-(std=.*|f(no-)?(rtti|char8_t|(un)?signed-char))$")
  set(${result} ${dialect} ${options} PARENT_SCOPE)
endfunction()

# The library of a component's interface units in one dialect, which is added if it is new.
function(_faceplex_interface_in component dialect result)
  string(MAKE_C_IDENTIFIER "faceplex_${component}${dialect}" library)
  set(${result} ${library} PARENT_SCOPE)
  if(TARGET ${library})
    return()
  endif()
  foreach(property INCLUDE_DIR INTERFACE_DIR INTERFACE_UNITS ARCHIVE PUBLIC_LIBRARIES)
    get_property(${property} TARGET faceplex::${component} PROPERTY FACEPLEX_${property})
  endforeach()
  list(REMOVE_ITEM PUBLIC_LIBRARIES faceplex::io)
  _faceplex_add_interface(${library} "${INTERFACE_DIR}" ${INTERFACE_UNITS})
  target_compile_options(${library} PUBLIC ${dialect})
  target_include_directories(${library} SYSTEM INTERFACE "${INCLUDE_DIR}")
  if(TARGET faceplex_headers)
    add_dependencies(${library} faceplex_headers)
  endif()
  target_link_libraries(${library} PUBLIC ${PUBLIC_LIBRARIES} INTERFACE $<LINK_ONLY:${ARCHIVE}>)
  if(component STREQUAL "faceplex")
    _faceplex_suit_any_importer(${library} ANY_STANDARD)
    _faceplex_suit_plug_ins(${library})
  else()
    string(REPLACE "io" "faceplex" below ${component})
    string(REPLACE "mpi" "io" below ${below})
    _faceplex_interface_in(${below} "${dialect}" below)
    target_link_libraries(${library} PUBLIC ${below})
  endif()
endfunction()

# Adds a library that compiles interface units in the importing project.
function(_faceplex_add_interface target folder)
  add_library(${target} STATIC EXCLUDE_FROM_ALL)
  target_sources(${target} PUBLIC FILE_SET CXX_MODULES BASE_DIRS "${folder}" FILES ${ARGN})
  target_compile_features(${target} PUBLIC cxx_std_20)
  # The importing project's warnings are meant for its own code.
  target_compile_options(${target} PRIVATE -w)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  _faceplex_retry_crashes(${target})
endfunction()

# _faceplex_suit_any_importer(<target> [ANY_STANDARD])
#
# Lets targets of every kind link to the core, whatever their settings for threads.
function(_faceplex_suit_any_importer target)
  # Clang refuses a module that was compiled with another setting of -fopenmp or -pthread, though
  # neither changes faceplex. Its one switch for that also stops it from comparing the standards, so
  # a target that asks for another standard goes without the switch, and gets Clang's message.
  set(is_alike 1)
  if(NOT ARGN)
    set(own "$<TARGET_PROPERTY:CXX_STANDARD>")
    set(usual "$<TARGET_PROPERTY:${target},CXX_STANDARD>")
    foreach(standard 23 26)
      set(feature "$<IN_LIST:cxx_std_${standard},$<TARGET_PROPERTY:COMPILE_FEATURES>>")
      set(asked "$<OR:$<STREQUAL:${own},${standard}>,${feature}>")
      string(APPEND is_alike ",$<OR:$<NOT:${asked}>,$<STREQUAL:${usual},${standard}>,"
        "$<STREQUAL:${usual},26>>")
    endforeach()
  endif()
  target_compile_options(${target} INTERFACE
    "$<$<AND:$<COMPILE_LANG_AND_ID:CXX,Clang>,${is_alike}>:SHELL:-Xclang -fno-validate-pch>")
endfunction()

# A table that a plug-in was the first to ask for stays with the host's mesh, and is freed by the
# plug-in's code. So that code must outlive dlclose.
function(_faceplex_suit_plug_ins target)
  set(is_loadable "$<IN_LIST:$<TARGET_PROPERTY:TYPE>,SHARED_LIBRARY$<SEMICOLON>MODULE_LIBRARY>")
  target_link_options(${target} INTERFACE "$<$<AND:$<PLATFORM_ID:Linux>,${is_loadable}>:LINKER:-z,nodelete>")
endfunction()

# Guards a target that compiles modules against Clang 19's crashes, unless it has a launcher.
function(_faceplex_retry_crashes target)
  get_target_property(launcher ${target} CXX_COMPILER_LAUNCHER)
  if(NOT launcher AND CMAKE_HOST_UNIX AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang"
     AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 20)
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
