faceplex_add_tests(nlohmann_json::nlohmann_json TBB::tbb)
