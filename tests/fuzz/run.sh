#!/usr/bin/env bash
# Fuzzes the core, guided by coverage, under AddressSanitizer and UBSan. Needs clang.
#
#   tests/fuzz/run.sh [SECONDS [TARGET...]]    600 seconds each of every target
#   tests/fuzz/run.sh FINDING                  repeats a file of build/fuzz/findings/
set -euo pipefail

finding=$([[ -f ${1:-} ]] && realpath "$1" || true)
cd "$(dirname "$0")/../.."
python=.venv/bin/python
out=build/fuzz
sanitize=(-g1 -O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all)

setting() { $python -c "import sysconfig; print(sysconfig.get_config_var('$1'))"; }

build() {
    echo "Building the instrumented core in $out"
    local include libraries
    include=$(setting INCLUDEPY) libraries=$(setting LIBDIR)
    $python -m cython --module-name gateway._core ext/core.pyx -o $out/core.c
    # The arithmetic and aliasing rules are those of setup.py.
    clang "${sanitize[@]}" -fsanitize=fuzzer-no-link -fwrapv -fno-strict-aliasing -w -shared -fPIC \
        -I ext -I "$include" $out/core.c -o $out/core.so
    clang "${sanitize[@]}" -fsanitize=fuzzer -rdynamic -I ext -I "$include" tests/fuzz/driver.c \
        -L "$libraries" -Wl,-rpath,"$libraries" -l"python$(setting LDVERSION)" -o $out/driver
}

fuzz() {
    # The embedded Python finds its packages through PATH, and frees little at exit.
    FUZZ_TARGET=$1 FUZZ_FOLDER=$out TMPDIR=$scratch PYTHONPATH=. PATH=$PWD/.venv/bin:$PATH \
        ASAN_OPTIONS=detect_leaks=0:malloc_context_size=5:quarantine_size_mb=16 \
        UBSAN_OPTIONS=print_stacktrace=1 $out/driver -timeout=120 -rss_limit_mb=4096 "${@:2}"
}

mkdir -p $out/findings
scratch=$(mktemp -d -p /dev/shm 2>/dev/null || mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sources=$(find ext tests/fuzz/driver.c -type f | sort | xargs sha256sum)
if [[ $sources != "$(cat $out/sources 2>/dev/null)" ]]; then
    build
    echo "$sources" >$out/sources
fi

if [[ $finding ]]; then
    name=$(basename "$finding")
    fuzz "${name%%-*}" "$finding"
    exit
fi

seconds=${1:-600}
targets=("${@:2}")
((${#targets[@]})) || targets=(scanner session journal stream)
status=0
for target in "${targets[@]}"; do
    log=$out/$target.log
    mkdir -p "$out/corpus/$target"
    echo "Fuzzing the $target for $seconds s, into $log"
    # Only the core reports coverage, so a seed for Python's paths would be thrown away.
    if fuzz "$target" -max_total_time="$seconds" -dict=tests/fuzz/fix.dict -max_len=16384 \
        -keep_seed=1 -artifact_prefix="$out/findings/$target-" "$out/corpus/$target" >"$log" 2>&1; then
        grep DONE "$log"
    else
        grep -v '^#[0-9]' "$log" | tail -n 60
        status=1
    fi
done
exit $status
