#!/bin/sh
# Says what to install if the build lacks a tool. Usage: check-tools.sh PYTHON [CARGO COMMAND ...]
set -u
cd "$(dirname "$0")/.."
python=$1
shift
python_needed=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
rust_needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
status=0

lacks() {
    echo "kmst needs $1" >&2
    status=1
}

# Whether the version $1, such as 3.9.2, is older than the major and minor version $2.
is_older() {
    echo "$1 $2" | awk '{ split($1, a, "."); split($2, b, ".");
        exit !(a[1] + 0 < b[1] + 0 || (a[1] + 0 == b[1] + 0 && a[2] + 0 < b[2] + 0)) }'
}

get_python="install it from python.org or with your package manager, or name another: make PYTHON=..."
if ! found=$("$python" -c 'import platform; print(platform.python_version())' 2>/dev/null); then
    lacks "Python $python_needed or later, and finds no $python; $get_python"
elif is_older "$found" "$python_needed"; then
    lacks "Python $python_needed or later, and $python is $found; $get_python"
elif ! "$python" -c 'import ensurepip, venv' 2>/dev/null; then
    lacks "Python's module venv; on Debian and Ubuntu, install the package python3-venv"
fi

if ! found=$(cargo --version 2>/dev/null); then
    lacks "Rust $rust_needed or later, and finds no working cargo; install it from rustup.rs"
elif found=$(echo "$found" | cut -d' ' -f2) && is_older "$found" "$rust_needed"; then
    lacks "Rust $rust_needed or later, and cargo is $found; run 'rustup update', or see rustup.rs"
else
    for command in "$@"; do
        cargo "$command" --version >/dev/null 2>&1 ||
            lacks "'cargo $command' for its tests; run 'rustup component add clippy rustfmt'"
    done
fi

if ! command -v cc >/dev/null; then
    lacks "a C linker, cc; install build-essential or gcc, or on macOS run 'xcode-select --install'"
fi
exit $status
