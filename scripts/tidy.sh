#!/usr/bin/env bash
# tidy.sh VERSION BUILD_FOLDER FILE..: runs that version of clang-tidy on the files, one for each
# core. The folder's module files must have been built.
set -euo pipefail
version=$1
build=$2
shift 2

plugin_source=scripts/own_declarations.cpp
plugin=$PWD/$build/own_declarations.so
llvm_headers=$("llvm-config-$version" --includedir)
[[ $plugin -nt $plugin_source ]] ||
  "clang++-$version" -shared -fPIC -fno-rtti -isystem "$llvm_headers" "$plugin_source" -o "$plugin"

tidy() { "clang-tidy-$version" --quiet --load "$plugin" "$@" 2>&1; }

check() {
  local output
  # A header is checked with the files that include it.
  [[ $1 != *.hpp ]] || return 0
  if grep -qF "\"file\": \"$PWD/$1\"" "$build/compile_commands.json"; then
    output=$(tidy -p "$build" "$1") && return
  elif [[ $1 == */intrepid2.cpp ]]; then
    echo "lint: clang-tidy passes over $1, as Trilinos is not installed"
    return
  elif [[ $1 == */with_mfem.cpp ]]; then
    echo "lint: clang-tidy passes over $1, as MFEM is not installed"
    return
  else
    # The plugin, and programs that other projects build, have no compile command of their own.
    # They borrow that of an example, which imports the same modules.
    local flags=(@examples/CMakeFiles/demo.dir/demo.cpp.o.modmap) folder
    if grep -q '^import faceplex.mpi' "$1"; then
      flags=(@examples/CMakeFiles/restart.dir/mpi/restart.cpp.o.modmap -DOMPI_SKIP_MPICXX)
      for folder in $(mpicxx --showme:incdirs); do flags+=(-isystem "$folder"); done
    fi
    output=$(cd "$build" && tidy "$OLDPWD/$1" -- -std=gnu++20 -isystem "$llvm_headers" \
      -isystem include "${flags[@]}") && return
  fi
  echo "$output"
  return 1
}

# A plugin that hid too much would let every file pass.
echo 'import faceplex; int BadName();' >"$build/faulty.cpp"
if [[ $(check "$build/faulty.cpp") != *identifier-naming* ]]; then
  echo "lint: clang-tidy finds nothing in $build/faulty.cpp" >&2
  exit 1
fi

export -f tidy check
export version build plugin llvm_headers
printf '%s\n' "$@" | xargs -P "$(nproc)" -I{} bash -c 'check "$1"' _ {}
