# One program of a file that includes and one that imports, where the toolchain can. Only one of the
# two has assertions, and each takes its turn.
source_in_this_way(imports.cpp imports)
add_library(includes_checked OBJECT includes.cpp)
add_library(includes_unchecked OBJECT includes.cpp)
target_compile_options(includes_checked PRIVATE -UNDEBUG)
target_compile_options(includes_unchecked PRIVATE -O1 -DNDEBUG)

foreach(name checked unchecked)
  target_link_libraries(includes_${name} PRIVATE faceplex::faceplex)
  add_executable(mixed_${name} ${imports})
  target_link_libraries(mixed_${name} PRIVATE includes_${name} faceplex::faceplex)
endforeach()
target_compile_options(mixed_checked PRIVATE -DNDEBUG)
target_compile_options(mixed_unchecked PRIVATE -UNDEBUG)
add_test(NAME mixed_checked COMMAND mixed_checked)
add_test(NAME mixed_unchecked COMMAND mixed_unchecked)
