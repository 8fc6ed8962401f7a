# Only modules keep the layers apart: the generated headers share a folder.
if(faceplex_why_headers)
  return()
endif()

# One file, compiled with what two layers can see: it must fail in the lower one.
foreach(layer mesh topology)
  add_library(imports_in_${layer} OBJECT EXCLUDE_FROM_ALL imports_topology.cpp)
  target_link_libraries(imports_in_${layer} PRIVATE faceplex_${layer})
  add_test(NAME layers_${layer}
    COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target imports_in_${layer})
  set_tests_properties(layers_${layer} PROPERTIES RUN_SERIAL ON LABELS core)
endforeach()
set_target_properties(imports_in_mesh PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
set_tests_properties(layers_mesh PROPERTIES PASS_REGULAR_EXPRESSION
  "module 'faceplex.topology' not found|faceplex.topology: error|interface: no such module")
