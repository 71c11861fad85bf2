#!/bin/sh
# Installs what the build and the tests need and this machine lacks, or says how to.
# GMP and MPFR are built from source, with m4 and a C compiler. Tests run Python and Poppler.
# With --coq it installs Coq too, which only `make test` needs.
set -eu

if ! command -v cargo >/dev/null; then
    echo "rkz needs Rust 1.88 or later. Install it from https://rustup.rs and run make again." >&2
    exit 1
fi

missing=""
command -v m4 >/dev/null || missing="$missing m4"
command -v cc >/dev/null || missing="$missing gcc"
command -v python3 >/dev/null || missing="$missing python3"
# Debian ships Python without the module that makes a virtual environment.
python3 -c 'import ensurepip' 2>/dev/null || ! command -v apt-get >/dev/null || missing="$missing python3-venv"
command -v pdftoppm >/dev/null || missing="$missing poppler-utils"
options=""
if [ "${1-}" = --coq ]; then
    options="--no-install-recommends"
    command -v coqc >/dev/null || missing="$missing coq"
    [ -d "$(coqc -where 2>/dev/null)/user-contrib/Interval" ] || missing="$missing libcoq-interval"
fi
[ -n "$missing" ] || exit 0

as_root=""
[ "$(id -u)" -eq 0 ] || as_root="sudo -n"

# shellcheck disable=SC2086 # $as_root, $options and $missing are lists of words
install() {
    if command -v apt-get >/dev/null; then
        $as_root apt-get update -qq && $as_root apt-get install -y -qq $options $missing
    elif command -v dnf >/dev/null; then
        $as_root dnf install -y $missing
    elif command -v brew >/dev/null; then
        brew install $(echo $missing | sed s/poppler-utils/poppler/)
    else
        return 1
    fi
}

echo "Installing:$missing" >&2
if ! install; then
    echo "Could not install:$missing" >&2
    echo "Use your package manager (on Debian: sudo apt-get install$missing) and run make again." >&2
    exit 1
fi
