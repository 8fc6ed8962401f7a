# The package holds each component's archive and the sources of its interface units. Importers
# compile those with their own flags, which a prebuilt or exported module would not follow.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/faceplex)
set(archive_dir ${CMAKE_INSTALL_LIBDIR})
set(interface_dir ${CMAKE_INSTALL_DATADIR}/faceplex)

get_property(components GLOBAL PROPERTY FACEPLEX_COMPONENTS)
foreach(component IN LISTS components)
  get_target_property(archive faceplex::${component} FACEPLEX_ARCHIVE)
  get_target_property(units faceplex::${component} FACEPLEX_INTERFACE_UNITS)
  install(FILES $<TARGET_FILE:${archive}> DESTINATION ${archive_dir})
  install(FILES ${units} DESTINATION ${interface_dir}/${component})
endforeach()
foreach(command faceplex_command faceplex_mpi_command)
  if(TARGET ${command})
    install(TARGETS ${command})
  endif()
endforeach()

configure_package_config_file(cmake/faceplex-config.cmake.in faceplex-config.cmake
  INSTALL_DESTINATION ${package_dir} PATH_VARS archive_dir interface_dir)
write_basic_package_version_file(faceplex-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/faceplex-config.cmake ${PROJECT_BINARY_DIR}/faceplex-config-version.cmake
  cmake/faceplex-dependencies.cmake cmake/faceplex-link.cmake cmake/retry-crashes.sh
  DESTINATION ${package_dir})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
