# One libFuzzer target for each parser. They are not part of the default build, and are of use only
# where the library is instrumented too: see docs/architecture.md.
add_custom_target(fuzzers)
function(faceplex_add_fuzzer format first_character)
  add_executable(fuzz_${format} EXCLUDE_FROM_ALL read_mesh.cpp)
  target_compile_definitions(fuzz_${format} PRIVATE FIRST_CHARACTER=${first_character} FORMAT="${format}")
  target_link_libraries(fuzz_${format} PRIVATE faceplex::io)
  target_link_options(fuzz_${format} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzzers fuzz_${format})
endfunction()

faceplex_add_fuzzer(msh 0x24) # $
faceplex_add_fuzzer(vtu 0x3C) # <
faceplex_add_fuzzer(vtk 0x23) # #
faceplex_add_fuzzer(inp 0x2A) # *
faceplex_add_fuzzer(xdmf 0x3C) # <
faceplex_add_fuzzer(exodus 0x43) # C
faceplex_add_fuzzer(foam 0x46) # F
