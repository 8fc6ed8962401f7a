if(NOT TARGET faceplex::mpi)
  return()
endif()
faceplex_add_test_program(faceplex::mpi Catch2::Catch2)
foreach(ranks 1 2 3 7)
  faceplex_add_mpi_test(mpi_on_${ranks} ${ranks} $<TARGET_FILE:test_mpi>)
endforeach()

if(TARGET faceplex_mpi_command)
  add_test(NAME mpi_files COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/files.py
    $<TARGET_FILE:faceplex_command> $<TARGET_FILE:faceplex_mpi_command> $<TARGET_FILE:test_mpi>)
  set_tests_properties(mpi_files PROPERTIES SKIP_RETURN_CODE 77 ${mpi_test_properties})
endif()
