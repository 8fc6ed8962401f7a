#!/usr/bin/env bash
# in_debian.sh SUITE[-NAME] COMMAND..: runs a command in a root of a Debian release, such as trixie
# or forky, which is made on first use. A name asks for a root of its own, with its own packages. The
# project and its test data keep their paths in there.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
name=$1
suite=${name%%-*}
shift
roots=${FACEPLEX_ROOTS:-/var/cache/faceplex}
root=$roots/$name

if ((EUID != 0)); then
  exec sudo env FACEPLEX_ROOTS="$roots" scripts/in_debian.sh "$name" "$@"
fi

if [[ ! -e $root/.complete ]]; then
  need_packages debootstrap
  echo "run: making a root of Debian $suite in $root"
  mkdir -p "$root"
  # debootstrap may be older than the release, and its script for sid suits them all.
  debootstrap --variant=minbase "$suite" "$root" "$(debian_mirror)" sid >"$root.log" 2>&1 ||
    { tail "$root.log" >&2; exit 1; }
  apt-config dump Acquire::Check-Valid-Until >"$root/etc/apt/apt.conf.d/50from-host"
  touch "$root/.complete"
fi

folders=(/proc /dev /sys "$PWD")
if [[ -d ../shared ]]; then folders+=("$(realpath ../shared)"); fi
# The mounts end with the command, as they are made in a namespace of its own.
exec unshare --mount bash -euc '
  root=$1 project=$2
  shift 2
  while [[ $1 != -- ]]; do
    mkdir -p "$root$1"
    mount --rbind "$1" "$root$1"
    shift
  done
  shift
  exec chroot "$root" env -C "$project" LC_ALL=C.UTF-8 "$@"' _ "$root" "$PWD" "${folders[@]}" -- "$@"
