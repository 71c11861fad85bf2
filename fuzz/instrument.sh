#!/bin/sh
# Wraps rustc: the project's crates get coverage counters and the checks of a debug build.
case ${CARGO_PKG_NAME:-} in
rkz | rkz-fuzz)
    exec "$@" -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
        -Cllvm-args=-sanitizer-coverage-inline-8bit-counters \
        -Cllvm-args=-sanitizer-coverage-pc-table -Cllvm-args=-sanitizer-coverage-trace-compares \
        -Copt-level=1 -Cdebug-assertions -Coverflow-checks
    ;;
*) exec "$@" ;;
esac
