faceplex_add_tests(TBB::tbb)
