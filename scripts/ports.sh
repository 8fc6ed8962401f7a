#!/usr/bin/env bash
# ports.sh [PORT..]: builds and tests with the toolchains that .ci/run leaves out, by default all.
# Each port's build is in build/ports/<port>. Those that need other packages than this machine's run
# in a Debian root.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

all_ports=(debian-12 debian-13 gcc-12 gcc-14 gcc-15 gcc-16 clang-16 libc++ arm64)
export PRESET=${PRESET:-release}
ports=$PWD/build/ports
core_layers=$(sed -n 's/^export import faceplex[.]\(.*\);$/\1/p' modules/faceplex.cppm)

# in_root ROOT FUNCTION [ARG..]: calls a function of this file in that root.
in_root() { scripts/in_debian.sh "$1" env PRESET="$PRESET" scripts/ports.sh --call "${@:2}"; }

# configure FOLDER CMAKE_ARG..
configure() {
  cmake --preset "$PRESET" -B "$@" -DFACEPLEX_BUILD_BENCHMARKS=OFF --log-level=WARNING >/dev/null
}

# test_folders FOLDER NAME..: builds and runs the tests in those folders of tests/.
test_folders() {
  local build=$1 names=("${@:2}")
  cmake --build "$build" --parallel "$(nproc)" --target "${names[@]/#/test_}"
  ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error \
    -R "^($(IFS='|' && echo "${names[*]}"))\$"
}

# make_programs FOLDER MAKE_ARG..: installs a build, and runs the manual's programs from there.
make_programs() {
  rm -rf "$1/prefix" "$1/programs"
  cmake --install "$1" --prefix "$1/prefix" >/dev/null
  mkdir "$1/programs"
  PKG_CONFIG_PATH=$1/prefix/lib/pkgconfig make -C "$1/programs" -j "$(nproc)" \
    -f "$PWD/tests/package/make/Makefile" "${@:2}"
}

# What a user does on a bare system: its own g++, CMake and Make, and no Ninja, METIS or HDF5.
bare_debian() {
  local build=$ports/$1 options=()
  apt_get update
  apt_get install -y --no-install-recommends g++ cmake make pkgconf "${library_packages[@]}" \
    libopenmpi-dev openmpi-bin libeigen3-dev >/dev/null
  [[ $PRESET == release ]] || options=(-DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0)
  cmake -B "$build" "${options[@]}"
  cmake --build "$build" --parallel "$(nproc)"
  make_programs "$build" readme tutorial distributed messages
}

oldest_clang() {
  local build=$ports/clang-16
  need_packages clang-16 "${build_packages[@]}" "${core_test_packages[@]}"
  configure "$build" -G 'Unix Makefiles' -DCMAKE_CXX_COMPILER=clang++-16
  test_folders "$build" $core_layers
  cmake --build "$build" --parallel "$(nproc)" --target core_tests
  ctest --test-dir "$build" --output-on-failure --no-tests=error -R '^package_' -LE fetched
}

# Debian's Catch2 is built with libstdc++, so this builds it again from Debian's source.
install_catch2_for_libcxx() {
  local folder=$1
  [[ ! -e $folder/lib/libCatch2Main.a ]] || return 0
  echo "deb-src $(debian_mirror) $(codename) main" >/etc/apt/sources.list.d/sources.list
  apt_get update
  mkdir -p "$folder/source"
  (cd "$folder" && apt_get source --download-only catch2)
  tar -xf "$folder"/catch2_*.orig.tar.* -C "$folder/source" --strip-components=1
  cmake -S "$folder/source" -B "$folder/build" -G Ninja -DCMAKE_CXX_COMPILER=clang++-19 \
    -DCMAKE_CXX_FLAGS=-stdlib=libc++ -DCMAKE_CXX_STANDARD=17 -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=0 -DCMAKE_INSTALL_PREFIX="$folder" >/dev/null
  cmake --build "$folder/build" --target install >/dev/null
}

with_libcxx() {
  local build=$ports/libc++
  need_packages clang-19 clang-tools-19 libc++-19-dev libc++abi-19-dev libfast-float-dev \
    "${build_packages[@]}" "${test_packages[@]}"
  install_catch2_for_libcxx "$ports/catch2"
  configure "$build" -DCMAKE_CXX_COMPILER=clang++-19 -DCMAKE_CXX_FLAGS=-stdlib=libc++ \
    -DCatch2_ROOT="$ports/catch2"
  test_folders "$build" $core_layers io
  cmake --build "$build" --parallel "$(nproc)" --target faceplex_command faceplex_mpi_command
  make_programs "$build" CXX='clang++-19 -stdlib=libc++' readme distributed
  write_files "$build/files" "$build/faceplex"
}

on_arm() {
  local build=$ports/arm64
  dpkg --add-architecture arm64
  need_packages cmake ninja-build g++-aarch64-linux-gnu qemu-user librange-v3-dev libboost-dev \
    libeigen3-dev libcli11-dev nlohmann-json3-dev \
    {libtbb,libpugixml,zlib1g,liblz4,liblzma,libhdf5,libnetcdf,libcatch2}-dev:arm64
  configure "$build" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 \
    -DFACEPLEX_BUILD_MPI=OFF
  test_folders "$build" $core_layers
  cmake --build "$build" --parallel "$(nproc)" --target faceplex_command
  write_files "$build/files" qemu-aarch64 "$build/faceplex"
}

# write_files FOLDER COMMAND..: has that `faceplex` command write some meshes in each format.
write_files() {
  local folder=$1 mesh name
  shift
  rm -rf "$folder"
  mkdir -p "$folder"
  for mesh in examples/meshes/bracket.msh tests/package/compatibility/annulus.msh; do
    name=$folder/$(basename "$mesh" .msh)
    for extension in msh vtu vtkhdf exo; do "$@" convert "$mesh" "$name.$extension"; done
    "$@" convert "$mesh" "$name-binary.msh" --binary
  done
}

# compare_files PORT: this machine's own build must read the port's files as it reads its own.
compare_files() {
  local own=${FACEPLEX_COMMAND:-} file name
  if [[ -z $own ]]; then
    PRESET=release COMPILER=clang-19 DEBIAN='' ./run build faceplex_command
    own=build/release/faceplex
  fi
  write_files "$ports/own_files" "$own"
  for file in "$ports/own_files"/*; do
    name=$(basename "$file")
    "$own" convert "$file" "$ports/expected.msh" --binary
    "$own" convert "$ports/$1/files/$name" "$ports/found.msh" --binary
    cmp "$ports/expected.msh" "$ports/found.msh"
    echo "ports: $name from $1 reads alike"
  done
}

run_port() {
  case $1 in
  debian-12) in_root bookworm-bare bare_debian "$1" ;;
  debian-13) in_root trixie-bare bare_debian "$1" ;;
  gcc-12) COMPILER=gcc-12 ./run core ;;
  gcc-14) DEBIAN=trixie COMPILER=gcc-14 ./run core ;;
  gcc-15) COMPILER=gcc-15 ./run test ;;
  gcc-16) COMPILER=gcc-16 ./run core ;;
  clang-16)
    if [[ $(codename) == bookworm ]]; then (oldest_clang); else in_root bookworm oldest_clang; fi
    ;;
  libc++)
    in_root trixie with_libcxx
    compare_files "$1"
    ;;
  arm64)
    in_root trixie-arm64 on_arm
    compare_files "$1"
    ;;
  esac
}

if [[ ${1:-} == --call ]]; then
  "${@:2}"
  exit
fi
(($# > 0)) || set -- "${all_ports[@]}"
for port; do
  if [[ " ${all_ports[*]} " != *" $port "* ]]; then
    echo "run: there is no port $port, expected one of: ${all_ports[*]}" >&2
    exit 2
  fi
done
mkdir -p "$ports"
for port; do
  run_port "$port"
  echo "ports: $port passed"
done
