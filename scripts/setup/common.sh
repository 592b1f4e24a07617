# shellcheck shell=bash
# Set-up steps that the scripts share. Each one does only what is still missing, so it is quick the second time.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
build=$root/build
venv=$build/venv
export PYTHONPYCACHEPREFIX=$build/pycache

step() { printf '\n== %s\n' "$*" >&2; }

fail() {
  printf '%s: %s\n' "$(basename "$0")" "$*" >&2
  exit 1
}

# Prints the comment at the top of the calling script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

take_no_arguments() {
  case "${1-}" in
    "") ;;
    -h | --help) usage && exit 0 ;;
    *) usage >&2 && exit 2 ;;
  esac
}

# For a script that does nothing without an argument.
need_arguments() {
  (($#)) || { usage >&2 && exit 2; }
  [[ $1 != -h && $1 != --help ]] || take_no_arguments "$1"
}

# install_packages JOB...: the Debian packages that packages.txt lists for these jobs.
install_packages() {
  local job packages package missing=() as_root=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian: install the like of scripts/setup/packages.txt ($*) yourself." >&2
    return
  fi
  while read -r job packages; do
    [[ " $* " == *" $job "* ]] || continue
    for package in $packages; do
      [[ $(dpkg-query -W -f='${db:Status-Abbrev}' "$package" 2>/dev/null) == *[ih]i* ]] || missing+=("$package")
    done
  done <"$root/scripts/setup/packages.txt"
  ((${#missing[@]})) || return 0

  step "Installing ${missing[*]}"
  if ((EUID != 0)); then
    command -v sudo >/dev/null || fail "installing needs root or sudo: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600
    -o Acquire::Retries=3)
  "${apt[@]}" update >&2 || echo "Some package lists could not be updated; going on with the rest." >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >&2
}

# install_python_packages JOB...: requirements-JOB.txt, into build/venv.
install_python_packages() {
  local job wanted
  install_packages python
  if ! "$venv/bin/python" -c 'import pip' 2>/dev/null; then
    "$(command -v /usr/bin/python3 || command -v python3)" -m venv --clear "$venv"
  fi
  for job in "$@"; do
    wanted=$root/scripts/setup/requirements-$job.txt
    cmp -s "$wanted" "$venv/$job.installed" && continue
    step "Installing the Python packages for $job"
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --requirement "$wanted" >&2
    cp "$wanted" "$venv/$job.installed"
  done
}

# configure [CMAKE_OPTION...]: a build folder that is already there keeps its generator.
configure() {
  mkdir -p "$build"
  CMAKE_GENERATOR=Ninja flock "$build" cmake -S "$root" -B "$build" --log-level=WARNING "$@" >&2
}

# compile [TARGET]: the lock lets two scripts share the build folder.
compile() { flock "$build" cmake --build "$build" --parallel "$(nproc)" --target "${1:-all}" >&2; }

# Leaves the program at build/voxpack. It does not ask for the tests' packages unless they are already set up.
build_program() {
  install_packages build
  step "Building $build/voxpack"
  [[ -f $build/build.ninja || -f $build/Makefile ]] || configure -DVOXPACK_TESTS=OFF
  compile voxpack
}
