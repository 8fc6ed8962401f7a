# The Debian packages behind ./run, and how they are installed.

# compiler_packages clang-N|gcc-N
compiler_packages() {
  local version=${1#*-}
  case $1 in
  clang-*) echo "clang-$version" "clang-tools-$version" "libclang-rt-$version-dev" ;;
  gcc-*) echo "g++-$version" ;;
  esac
}

# What the libraries and the commands cannot do without.
library_packages=(
  librange-v3-dev libboost-dev libtbb-dev libpugixml-dev zlib1g-dev liblz4-dev liblzma-dev
  libcli11-dev nlohmann-json3-dev
)
build_packages=(
  cmake ninja-build "${library_packages[@]}" libeigen3-dev
  libhdf5-dev libnetcdf-dev libcatch2-dev libbenchmark-dev
)
mpi_packages=(libopenmpi-dev openmpi-bin libmetis-dev)
core_test_packages=("${mpi_packages[@]}" git make pkgconf)
test_packages=("${core_test_packages[@]}" python3-gmsh python3-numpy python3-vtk9 python3-h5py python3-netcdf4)
lint_packages=("${mpi_packages[@]}" clang-format-19 clang-tidy-22 libclang-22-dev llvm-22-dev libp4est-dev)
compare_packages=(
  "${mpi_packages[@]}" gmsh python3-dolfinx python3-petsc4py python3-scipy python3-meshio python3-gmsh
  python3-vtk9 python3-h5py python3-netcdf4 python3-matplotlib libp4est-dev
  libtrilinos-{intrepid2,kokkos,kokkos-kernels,teuchos,sacado,shards}-dev
)

# Packages whose stock version is too old, with the least that will do. On Debian 12 they come
# from backports.
declare -A least_version=([cmake]=3.28 [libcatch2-dev]=3)

is_installed() {
  local status
  # Versions of Boost, and of the OpenMP runtime, exclude each other, and any one of them will do.
  case $1 in
  libboost-dev) [[ -e /usr/include/boost/container/small_vector.hpp ]] && return ;;
  libomp-*-dev) compgen -G '/usr/lib/llvm-*/lib/libomp.so' >/dev/null && return ;;
  esac
  status=$(dpkg-query -W -f '${db:Status-Status} ${Version}' "$1" 2>/dev/null) || return 1
  [[ $status == installed\ * ]] && dpkg --compare-versions "${status#* }" ge "${least_version[$1]:-0}"
}

apt_get() {
  local sudo=()
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq "$@"
}

codename() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release 2>/dev/null; }

# The mirror that this machine takes its own release from.
debian_mirror() {
  apt_get update >&2
  apt-get indextargets --format '$(REPO_URI)' "Codename: $(codename)" 'Origin: Debian' | sed -n 1p | grep . ||
    { echo "run: apt knows no Debian mirror" >&2; return 1; }
}

# Uses the machine's own mirror through a private source list, so apt's configuration stays as it is.
install_backports() {
  local mirror folder suite
  mirror=$(debian_mirror)
  folder=$(mktemp -d)
  chmod 755 "$folder"
  mkdir -p "$folder/lists/partial" "$folder/none"
  for suite in bookworm bookworm-backports; do
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
  done >"$folder/sources.list"
  local options=(-o "Dir::Etc::sourcelist=$folder/sources.list" -o "Dir::Etc::sourceparts=$folder/none"
    -o "Dir::State::lists=$folder/lists")
  apt_get "${options[@]}" update
  apt_get "${options[@]}" install -y --no-install-recommends -t bookworm-backports "$@"
  rm -rf "$folder" 2>/dev/null || true
}

# Whether this is Debian 12, 13 or the testing release after them.
is_known_debian() { [[ $(codename) =~ ^(bookworm|trixie|forky)$ ]]; }

# Whether a package is installed, or apt can install it.
is_available() {
  is_installed "$1" && return
  # apt takes a name that it lacks for a pattern, and g++-16 then matches clang-16.
  is_known_debian && apt_get update && apt-cache show "$1" 2>/dev/null | grep -xF "Package: $1" >/dev/null
}

# need_packages PACKAGE..: on Debian, installs those that are missing; elsewhere, names them.
need_packages() {
  local package missing=() stock=() backports=()
  for package in "$@"; do
    is_installed "$package" && continue
    missing+=("$package")
    if [[ -v least_version[$package] && $(codename) == bookworm ]]; then
      backports+=("$package")
    else
      stock+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0

  if ! is_known_debian; then
    echo "run: this is not Debian 12 or 13, so nothing is installed. If the build fails, provide" \
      "what Debian calls: ${missing[*]}" >&2
    return 0
  fi
  echo "run: installing with apt-get: ${missing[*]}"
  apt_get update
  if ((${#stock[@]} > 0)); then apt_get install -y --no-install-recommends --no-remove "${stock[@]}"; fi
  if ((${#backports[@]} > 0)); then install_backports "${backports[@]}"; fi
}
