# For the outside projects, after they have brought in faceplex. WAY is "modules" or "headers".

get_target_property(why_headers faceplex::faceplex FACEPLEX_WHY_HEADERS)
if((why_headers AND NOT WAY STREQUAL "headers") OR (NOT why_headers AND NOT WAY STREQUAL "modules"))
  message(FATAL_ERROR "faceplex did not take the way of ${WAY}. ${why_headers}")
endif()

# Sets `result` to the file itself or, in the header way, to a copy with includes in place of imports.
function(source_in_this_way path result)
  cmake_path(ABSOLUTE_PATH path)
  set(${result} ${path} PARENT_SCOPE)
  if(WAY STREQUAL "headers")
    file(READ ${path} text)
    string(REGEX REPLACE "import (faceplex[.])?(faceplex|io|mpi);" "#include <faceplex/\\2.hpp>" text "${text}")
    cmake_path(GET path FILENAME name)
    file(CONFIGURE OUTPUT included/${name} CONTENT "@text@" @ONLY)
    set(${result} ${CMAKE_CURRENT_BINARY_DIR}/included/${name} PARENT_SCOPE)
  endif()
endfunction()
