#!/bin/sh
# Fuzzes each parser, or those that are named, for SECONDS each: fuzz/run.sh SECONDS [TARGET...]
# libFuzzer is built from source with a C++ compiler. What it finds goes to fuzz/artifacts/.
set -eu
cd "$(dirname "$0")"
seconds=${1:?give the seconds for each target}
shift
[ $# -gt 0 ] || set -- claim smt proof solution table tsplib pmed json

# The same versions as the program has. Only our own crates are instrumented.
cp ../Cargo.lock .
RUSTC_WRAPPER=$PWD/instrument.sh cargo build --release --bins

samples=../tests/samples
seeds() {
    case $1 in
    claim) find ../claims ../examples $samples -name '*.claim' ;;
    smt) find $samples -name '*.smt2' ;;
    proof) find ../certificates $samples/proof-* -name '*.cert' -size -8 ;;
    solution) grep -rl '^rkz solution' $samples ;;
    table) find $samples/tables -type f ! -name '*.cert' ;;
    json) find $samples -name '*.json' ;;
    esac
    find inputs -name "$1-*"
}

status=0
for target; do
    mkdir -p "corpus/$target" artifacts
    seeds "$target" | xargs -I{} cp {} "corpus/$target"
    # Allocating 1 GB for an input of 4 kB is a fault too.
    RAYON_NUM_THREADS=1 "${CARGO_TARGET_DIR:-target}/release/$target" "corpus/$target" \
        -max_total_time="$seconds" -max_len=4096 -timeout=20 -malloc_limit_mb=1024 \
        -artifact_prefix="artifacts/$target-" -print_final_stats=1 -verbosity=0 || status=1
done
exit $status
