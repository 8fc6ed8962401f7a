# Run when installing. Every importing project compiles the installed interface, and starting the
# compiler costs more than compiling a partition, so each module is installed as one file.

cmake_policy(VERSION 3.28)

# Appends a unit to `preamble`, `imports` and `body`, after the partitions that it imports.
function(_faceplex_append_unit folder unit)
  if(unit IN_LIST joined)
    return()
  endif()
  list(APPEND joined ${unit})
  file(READ "${folder}/${unit}.cppm" text)
  string(REGEX MATCHALL "import :[a-z_]+" partitions "${text}")
  foreach(partition IN LISTS partitions)
    string(REPLACE "import :" "" partition ${partition})
    _faceplex_append_unit("${folder}" ${partition})
  endforeach()

  if(text MATCHES "(^|\n)module;\n(.*)\nexport module ")
    string(APPEND preamble "${CMAKE_MATCH_2}")
    string(REPLACE "module;\n${CMAKE_MATCH_2}" "" text "${text}")
  endif()
  string(REGEX MATCHALL "\n(export )?import faceplex[a-z.]*" others "${text}")
  list(APPEND imports ${others})
  string(REGEX REPLACE "(^|\n)(export module|export import|import) [a-z_.:]+;" "" text "${text}")
  string(APPEND body "\n${text}")
  return(PROPAGATE joined preamble imports body)
endfunction()

# Writes the module `name`, whose primary unit is <folder>/<unit>.cppm, to `output`.
function(faceplex_join_partitions folder unit name output)
  foreach(variable joined preamble imports body)
    set(${variable} "")
  endforeach()
  _faceplex_append_unit("${folder}" ${unit})
  list(REMOVE_DUPLICATES imports)
  set(import_lines "")
  foreach(import IN LISTS imports)
    string(APPEND import_lines "${import};")
  endforeach()
  file(READ "${folder}/../attributes.hpp" attributes)
  string(REPLACE [[#include "../attributes.hpp"]] "${attributes}" preamble "${preamble}")
  file(WRITE "${output}" "module;\n${preamble}\nexport module ${name};\n${import_lines}\n${body}")
endfunction()
