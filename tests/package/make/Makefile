# Builds and runs the manual's programs with includes in place of imports, by make and pkg-config
# alone. Run it in an empty folder, with PKG_CONFIG_PATH leading to an installation:
#   make -f <this file> readme tutorial distributed messages

project := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))../../..)
CXXFLAGS += -std=c++20 -Wall -Wextra -Werror

with_includes = sed -E 's,^import (faceplex[.])?(faceplex|io|mpi);,\#include <faceplex/\2.hpp>,'
# $(call block,LANGUAGE,PAGE): the first block of that language.
block = awk '/^```$$/ && inside { exit } inside; /^```$(1)$$/ { inside = 1 }' $(2)
link = $(CXX) $(CXXFLAGS) $$(pkg-config --cflags $(1)) $< $$(pkg-config --libs $(1)) -o $@

.PHONY: readme tutorial distributed messages
.DELETE_ON_ERROR:

bracket.msh:
	cp $(project)/examples/meshes/bracket.msh .

readme.cpp: $(project)/README.md
	$(call block,cpp,$<) | $(with_includes) >$@
heat.cpp: $(project)/docs/tutorial.md
	$(call block,cpp,$<) | $(with_includes) >$@
halo_flux.cpp: $(project)/examples/mpi/halo_flux.cpp
	$(with_includes) $< >$@

gluing: readme.cpp
	$(call link,faceplex-io)
heat: heat.cpp
	$(call link,faceplex-io eigen3)
halo_flux: halo_flux.cpp
	$(call link,faceplex-mpi)

readme: gluing bracket.msh
	./gluing >readme.txt
	$(call block,text,$(project)/README.md) | diff - readme.txt
tutorial: heat bracket.msh
	./heat >tutorial.txt
	$(call block,text,$(project)/docs/tutorial.md) | diff - tutorial.txt
distributed: halo_flux
	$(project)/scripts/mpirun.sh 3 ./halo_flux

# The compiler's note on a wrong call leads to the line of the module that declares the function.
messages:
	printf '#include <faceplex/faceplex.hpp>\nauto index = faceplex::hilbert_index();\n' >wrong.cpp
	! $(CXX) $(CXXFLAGS) $$(pkg-config --cflags faceplex) -fsyntax-only wrong.cpp 2>wrong.txt
	place=$$(grep -oE '^/[^:]+[.]cppm:[0-9]+' wrong.txt | head -n 1) && \
	  sed -n "$${place#*:}p" "$${place%:*}" | grep 'hilbert_index('
