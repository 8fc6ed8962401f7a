faceplex_add_tests(TBB::tbb)

# The batched kernel once more for each narrower instruction set.
foreach(bits 128 256)
  add_test(NAME geometry_${bits}_bits COMMAND test_geometry [batches])
  set_tests_properties(geometry_${bits}_bits PROPERTIES ENVIRONMENT FACEPLEX_VECTOR_BITS=${bits})
endforeach()
