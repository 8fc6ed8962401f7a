add_executable(importer importer.cpp)
target_link_libraries(importer PRIVATE faceplex::faceplex)
add_dependencies(comparisons importer)
