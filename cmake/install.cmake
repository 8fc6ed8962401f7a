# The package holds each component's library, its headers and the sources of its interface units.
# Importers compile those with their own flags, which a prebuilt or exported module would not follow.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
include(${CMAKE_CURRENT_LIST_DIR}/pkg-config.cmake)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/faceplex)
set(archive_dir ${CMAKE_INSTALL_LIBDIR})
set(include_dir ${CMAKE_INSTALL_INCLUDEDIR})
# By version, so that the units of an earlier installation are never taken for these.
set(interface_dir ${CMAKE_INSTALL_DATADIR}/faceplex/${PROJECT_VERSION})

install(SCRIPT cmake/join-partitions.cmake)
get_property(components GLOBAL PROPERTY FACEPLEX_COMPONENTS)
foreach(component IN LISTS components)
  get_target_property(archive faceplex::${component} FACEPLEX_ARCHIVE)
  install(TARGETS ${archive} ARCHIVE DESTINATION ${archive_dir} LIBRARY DESTINATION ${archive_dir})
  faceplex_install_pkg_config(${component})
  if(component STREQUAL "faceplex")
    install(FILES modules/faceplex.cppm modules/base/std.cppm DESTINATION ${interface_dir}/faceplex)
    set(layers ${faceplex_layers})
  else()
    set(layers ${component})
  endif()
  foreach(layer IN LISTS layers)
    set(joined ${PROJECT_BINARY_DIR}/interface/${layer}.cppm)
    install(CODE "faceplex_join_partitions([[${PROJECT_SOURCE_DIR}/modules/${layer}]] ${layer}
      faceplex.${layer} [[${joined}]])")
    install(FILES ${joined} DESTINATION ${interface_dir}/${component})
  endforeach()
endforeach()

# The headers are made again, to name copies of their sources that outlast the source tree.
set(headers ${PROJECT_BINARY_DIR}/interface/include)
install(SCRIPT cmake/convert.cmake)
install(CODE "file(REMOVE_RECURSE [[${headers}]])
  set(faceplex_copies [[${interface_dir}]])
  get_filename_component(faceplex_prefix \"\${CMAKE_INSTALL_PREFIX}/\" ABSOLUTE)
  cmake_path(ABSOLUTE_PATH faceplex_copies BASE_DIRECTORY \"\${faceplex_prefix}\")")
faceplex_public_sources(sources)
foreach(source IN LISTS sources)
  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR} ${source})
  cmake_path(GET path PARENT_PATH folder)
  install(FILES ${source} DESTINATION ${interface_dir}/${folder})
  install(CODE "faceplex_make_header([[${source}]] [[${headers}]] \"\${faceplex_copies}/${path}\")")
endforeach()
install(DIRECTORY ${headers}/ DESTINATION ${include_dir})

foreach(command faceplex_command faceplex_mpi_command)
  if(TARGET ${command})
    install(TARGETS ${command})
  endif()
endforeach()

if(BUILD_SHARED_LIBS)
  set(library_kind SHARED)
else()
  set(library_kind STATIC)
endif()
set(library_suffix ${CMAKE_${library_kind}_LIBRARY_SUFFIX})
configure_package_config_file(cmake/faceplex-config.cmake.in faceplex-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS archive_dir interface_dir include_dir)
write_basic_package_version_file(faceplex-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/faceplex-config.cmake ${PROJECT_BINARY_DIR}/faceplex-config-version.cmake
  cmake/faceplex-compilers.cmake cmake/faceplex-dependencies.cmake cmake/faceplex-link.cmake
  cmake/retry-crashes.sh
  DESTINATION ${package_dir})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
