#!/usr/bin/env bash
# build_and_run.sh PROJECT BUILD_FOLDER [CMAKE_ARG..]: builds an outside project and runs its tests.
set -euo pipefail
project=$1
build=$2
shift 2
rm -rf "$build"
cmake -S "$project" -B "$build" "$@"
cmake --build "$build" --parallel "$(nproc)"
ctest --test-dir "$build" --output-on-failure --no-tests=error
