#!/usr/bin/env bash
# tidy.sh CLANG_TIDY BUILD_FOLDER FILE..: runs clang-tidy on the files, one for each core.
#
# Programs that other projects build, such as those in tests/package, have no compile command of
# their own; they borrow that of an example, which imports faceplex and faceplex.io.
set -euo pipefail
tidy=$1
build=$2
shift 2

check() {
  local output
  # A header is checked with the files that include it.
  [[ $1 != *.hpp ]] || return 0
  if grep -qF "\"file\": \"$PWD/$1\"" "$build/compile_commands.json"; then
    output=$("$tidy" --quiet -p "$build" "$1" 2>&1) && return
  elif [[ $1 == */intrepid2.cpp ]]; then
    echo "lint: clang-tidy passes over $1, as Trilinos is not installed"
    return
  else
    output=$(cd "$build" && "$tidy" --quiet "$OLDPWD/$1" -- -std=gnu++20 \
      @examples/CMakeFiles/demo.dir/demo.cpp.o.modmap 2>&1) && return
  fi
  echo "$output"
  return 1
}
export -f check
export tidy build
printf '%s\n' "$@" | xargs -P "$(nproc)" -I{} bash -c 'check "$1"' _ {}
