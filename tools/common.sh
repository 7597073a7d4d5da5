# shellcheck shell=bash
# Sourced by the scripts beside it: goes to the top of the tree, and knows how to configure.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

export C2COPT_BUILD=${C2COPT_BUILD:-$PWD/build}
export PYTHONDONTWRITEBYTECODE=1

# configure [CMAKE_OPTION...] keeps the generator of a build directory that exists.
configure() {
    local generator=(-G Ninja)
    [[ -f $C2COPT_BUILD/CMakeCache.txt ]] && generator=()
    cmake -S . -B "$C2COPT_BUILD" "${generator[@]}" --log-level=WARNING "$@"
}

# build TARGET...
build() {
    cmake --build "$C2COPT_BUILD" --parallel "$(nproc)" --target "$@"
}
