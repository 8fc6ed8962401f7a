# faceplex.pc, faceplex-io.pc and faceplex-mpi.pc. Not all that faceplex links to has such a file of
# its own, so they hold the flags of the libraries that the build found.

# Appends the flags of libraries and of their own dependencies to `cflags` and `libs`.
function(_faceplex_append_flags)
  foreach(library IN LISTS ARGN)
    if(TARGET ${library})
      foreach(property INCLUDE_DIRECTORIES COMPILE_DEFINITIONS LINK_LIBRARIES)
        get_property(${property} TARGET ${library} PROPERTY INTERFACE_${property})
        string(GENEX_STRIP "${${property}}" ${property})
      endforeach()
      list(REMOVE_ITEM INCLUDE_DIRECTORIES ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} /usr/include)
      list(TRANSFORM INCLUDE_DIRECTORIES PREPEND -I)
      list(TRANSFORM COMPILE_DEFINITIONS PREPEND -D)
      list(APPEND cflags ${INCLUDE_DIRECTORIES} ${COMPILE_DEFINITIONS})
      get_target_property(type ${library} TYPE)
      set(location "")
      if(NOT type STREQUAL "INTERFACE_LIBRARY")
        get_target_property(location ${library} LOCATION)
      endif()
      _faceplex_append_flags(${location} ${LINK_LIBRARIES})
    elseif(library MATCHES "^(.*)/lib([^/.]+)[^/]*$")
      # By name, since the path may hold a version that an upgrade changes.
      if(NOT CMAKE_MATCH_1 IN_LIST CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES)
        list(APPEND libs -L${CMAKE_MATCH_1})
      endif()
      list(APPEND libs -l${CMAKE_MATCH_2})
    elseif(library MATCHES "^[-/]")
      list(APPEND libs ${library})
    else()
      list(APPEND libs -l${library})
    endif()
  endforeach()
  set(cflags ${cflags} PARENT_SCOPE)
  set(libs ${libs} PARENT_SCOPE)
endfunction()

function(faceplex_install_pkg_config component)
  foreach(property ARCHIVE PUBLIC_LIBRARIES PRIVATE_LIBRARIES)
    get_property(${property} TARGET faceplex::${component} PROPERTY FACEPLEX_${property})
  endforeach()
  string(REPLACE "_" "-" name ${ARCHIVE})
  set(cflags "")
  set(libs "")
  if(component STREQUAL "faceplex")
    set(requires "")
    set(cflags [[-I${includedir}]])
    list(APPEND PRIVATE_LIBRARIES -pthread)
  elseif(faceplex::io IN_LIST PUBLIC_LIBRARIES)
    set(requires "faceplex-io = ${PROJECT_VERSION}")
    list(REMOVE_ITEM PUBLIC_LIBRARIES faceplex::io)
  else()
    set(requires "faceplex = ${PROJECT_VERSION}")
  endif()
  _faceplex_append_flags(${PUBLIC_LIBRARIES})
  list(JOIN cflags " " public_cflags)
  list(JOIN libs " " public_libs)
  set(libs "")
  _faceplex_append_flags(${PRIVATE_LIBRARIES})
  list(JOIN libs " " private_libs)
  # Where there is only the archive, a program links alike with and without --static.
  if(NOT BUILD_SHARED_LIBS)
    string(APPEND public_libs " ${private_libs}")
    set(private_libs "")
  endif()

  # Relative to the file itself, so that the installation can be moved.
  file(RELATIVE_PATH to_includes ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  file(CONFIGURE OUTPUT ${name}.pc @ONLY CONTENT [[
libdir=${pcfiledir}/..
includedir=${pcfiledir}/@to_includes@

Name: @name@
Description: @PROJECT_DESCRIPTION@: <faceplex/@component@.hpp>, for C++20 or later
Version: @PROJECT_VERSION@
Requires: @requires@
Cflags: @public_cflags@
Libs: -L${libdir} -l@ARCHIVE@ @public_libs@
Libs.private: @private_libs@
]])
  install(FILES ${PROJECT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()
