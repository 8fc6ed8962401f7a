find_package(Catch2 3 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)

file(GLOB support_units CONFIGURE_DEPENDS support/*.cppm)
add_library(test_support STATIC)
faceplex_add_modules(test_support PUBLIC ${support_units})
target_link_libraries(test_support PUBLIC faceplex::faceplex)
target_compile_options(test_support PRIVATE -O1)

faceplex_add_subdirectories()
