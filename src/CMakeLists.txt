faceplex_find_dependencies(faceplex)
if(faceplex_missing)
  message(FATAL_ERROR "faceplex needs ${faceplex_missing}, which CMake did not find")
endif()
faceplex_find_package(Boost 1.74 CONFIG REQUIRED)

add_library(faceplex)
faceplex_add_modules(faceplex PUBLIC ${PROJECT_SOURCE_DIR}/modules/faceplex.cppm)
faceplex_set_up(faceplex)
_faceplex_suit_plug_ins(faceplex)
if(NOT faceplex_why_headers)
  _faceplex_suit_any_importer(faceplex)
endif()

# Each layer is a target that links to the one before it, so the modules of later ones are not found.
set(below "")
foreach(layer IN LISTS faceplex_layers)
  add_library(faceplex_${layer} OBJECT)
  faceplex_add_units(faceplex_${layer} ${layer})
  # Boost is header-only, so the installed package does not need it.
  target_link_libraries(faceplex_${layer} PUBLIC ${below} PRIVATE Boost::headers)
  target_link_libraries(faceplex PUBLIC faceplex_${layer})
  set(below faceplex_${layer})
endforeach()
faceplex_add_component(faceplex faceplex . ${faceplex_layers})

add_subdirectory(io)
add_subdirectory(mpi)
