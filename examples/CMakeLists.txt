# Eigen 5 does not answer to a request for 3.4, though it does all that the examples need.
find_package(Eigen3 REQUIRED)

# Each example is a program that checks its own result, and so is a test too.
file(GLOB examples CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS examples)
  cmake_path(GET source STEM name)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE faceplex::faceplex $<TARGET_NAME_IF_EXISTS:faceplex::io> Eigen3::Eigen TBB::tbb)
  # Eigen is too slow without optimisation.
  target_compile_options(${name} PRIVATE $<$<CONFIG:Debug>:-O1>)
  add_test(NAME example_${name} COMMAND ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endforeach()

if(TARGET faceplex::mpi)
  foreach(name halo_flux restart)
    add_executable(${name} mpi/${name}.cpp)
    target_link_libraries(${name} PRIVATE faceplex::mpi)
    foreach(ranks 1 2 3 7)
      faceplex_add_mpi_test(example_${name}_on_${ranks} ${ranks} $<TARGET_FILE:${name}>)
    endforeach()
  endforeach()
endif()
