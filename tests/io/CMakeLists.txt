add_library(test_files STATIC)
faceplex_add_modules(test_files PUBLIC support/files.cppm support/oracles.cppm)
target_compile_definitions(test_files PUBLIC ORACLES="${CMAKE_CURRENT_SOURCE_DIR}/oracles")
target_link_libraries(test_files PUBLIC faceplex::io test_support Catch2::Catch2)
target_compile_options(test_files PRIVATE -O0)

faceplex_add_tests(test_files nlohmann_json::nlohmann_json)
