faceplex_add_tests(TBB::tbb)

# The kernels once more for each narrower instruction set.
foreach(bits 128 256)
  add_test(NAME topology_${bits}_bits COMMAND test_topology)
  set_tests_properties(topology_${bits}_bits PROPERTIES ENVIRONMENT FACEPLEX_VECTOR_BITS=${bits})
endforeach()
