# shellcheck shell=bash
# Shared by the scripts: installing packages and building. Leaves the shell in the source root.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Debian's own, which sees Debian's python3-* packages whatever else is on the PATH.
PYTHON=${PYTHON:-/usr/bin/python3}
JOBS=$(nproc)

say() {
    printf '== %s\n' "$*" >&2
}

# packages GROUP...: the Debian packages that scripts/packages lists for these groups.
packages() {
    local group
    for group; do
        awk -v group="$group" '$1 == group { print $2 }' scripts/packages
    done
}

is_debian() {
    grep -qsx 'ID=debian' /etc/os-release
}

# Whether a package is installed, judged by its probe where there is no dpkg.
is_installed() {
    local probe
    if is_debian; then
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) == installed* ]]
        return
    fi
    probe=$(awk -v package="$1" '$2 == package { print $3; exit }' scripts/packages)
    case $probe in
    pc:*) pkg-config --exists "${probe#pc:}" 2>/dev/null ;;
    py:*) "$PYTHON" -c "import ${probe#py:}" 2>/dev/null ;;
    /*) [[ -e $probe ]] ;;
    *) command -v "$probe" >/dev/null ;;
    esac
}

# apt_install PACKAGE...: says what it will install, then does.
apt_install() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    say "Installing with ${as_root[*]:+sudo }apt-get: $*"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq -o DPkg::Lock::Timeout=300 --no-install-recommends "$@" >/dev/null
}

# require GROUP...: installs what is missing on Debian, and names it elsewhere.
require() {
    local package missing=()
    for package in $(packages "$@"); do
        is_installed "$package" || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    if ! is_debian; then
        say "Please install what Debian calls: ${missing[*]}"
        exit 1
    fi
    apt_install "${missing[@]}"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) && return
    printf '%s\n' "$output" >&2
    return 1
}

# configure_in FOLDER [ARGUMENT...]: configures a build folder, unless that is done already.
configure_in() {
    local folder=$1 root=$PWD
    shift
    [[ -x configure ]] || quietly autoreconf -fi
    [[ -f $folder/Makefile ]] && return
    mkdir -p "$folder"
    (cd "$folder" && quietly "$root/configure" "$@")
}

# build_in FOLDER [ARGUMENT...]: configures and builds.
build_in() {
    say "Building in $1"
    configure_in "$@"
    quietly make -C "$1" -j"$JOBS"
}
