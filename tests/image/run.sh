#!/bin/bash
# Builds the image and passes an order through it, with no container engine and no registry.
# Needs root on Debian, with buildah and mmdebstrap. `run.sh build` only builds and inspects it.
set -euo pipefail

root=$(cd "$(dirname "$0")/../.." && pwd)
python=${PYTHON:-python3}
work=$(mktemp -d)
chmod 755 "$work"
export BUILDAH_ISOLATION=chroot

step() { echo "== $*"; }
fail() { echo "image: $*" >&2; exit 1; }

# A store of its own, so that nothing is left behind.
buildah() { command buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs "$@"; }

await_exit() { timeout 20 tail --pid "$1" --sleep-interval 0.1 --follow /dev/null; }

clean_up() {
    local status=$? file job
    for file in "$work"/pids/*; do
        if [ -f "$file" ]; then kill -KILL "$(cat "$file")" 2>/dev/null || true; fi
    done
    for job in $(jobs -p); do await_exit "$job" || true; done
    if [ $status -ne 0 ]; then tail --verbose --lines 30 "$work"/*.log >&2 || true; fi
    rm -rf --one-file-system "$work"
}
trap clean_up EXIT

# Stands in for the official Python image: Debian with its python3, from this machine's mirror.
build_base() {
    local suite mirror
    suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' "Codename: $suite" |
        sed -n 1p)
    [ -n "$mirror" ] || fail "apt knows no source of Debian $suite: run apt-get update"
    apt-config dump | grep '^Acquire::' >"$work/apt.conf"
    mmdebstrap --variant=apt --include=python3-venv,ca-certificates --aptopt="$work/apt.conf" \
        "$suite" "$work/base.tar" "$mirror"
    buildah from --name base scratch
    buildah add base "$work/base.tar" /
    buildah commit --rm base localhost/base
}

download_wheels() {
    local version
    buildah from --name base localhost/base
    version=$(buildah run base python3 -c 'import platform; print(platform.python_version())')
    "$python" - "$root/pyproject.toml" >"$work/requirements.txt" <<'PYTHON'
import sys, tomllib
with open(sys.argv[1], "rb") as file:
    project = tomllib.load(file)
print(*project["build-system"]["requires"], *project["project"]["dependencies"], sep="\n")
PYTHON
    "$python" -m pip download --python-version "$version" --only-binary :all: \
        --requirement "$work/requirements.txt" --dest "$work/wheels"
}

build_image() {
    # Only Docker's format has a place for a health check.
    buildah build --format docker --pull-never --volume "$work/wheels:/wheels:ro" \
        --build-arg BASE=localhost/base \
        --build-arg PIP_NO_INDEX=1 --build-arg PIP_FIND_LINKS=/wheels \
        --tag localhost/gateway "$root"
    buildah from --name gateway localhost/gateway
}

# setting KEY...: that entry of the image's configuration, an item to a line.
setting() {
    buildah inspect --type image localhost/gateway | "$python" -c '
import json, sys
value = json.load(sys.stdin)["Docker"]["config"]
for key in sys.argv[1:]:
    value = value[key]
print(value if isinstance(value, str) else "\n".join(value))' "$@"
}

inspect_image() {
    [[ $(setting User) =~ ^[1-9][0-9]*: ]] || fail "the user is root, or not a number"
    [ "$(buildah run gateway id -u)" -ne 0 ] || fail "commands run as root"
    buildah run gateway sh -c '! (command -v cc || command -v gcc || command -v clang)' ||
        fail "there is a compiler"
    [ "$(setting Volumes)" = /var/lib/gateway ] || fail "the data folder is no volume"
    buildah run gateway test -w /var/lib/gateway || fail "the data folder cannot be written"
    [ "$(setting Healthcheck Test | sed -n 1p)" = CMD ] || fail "there is no health check"
    buildah run gateway python3 -c 'import gateway._core' || fail "the compiled core is missing"
}

write_config() {
    read -r fix_port metrics_port venue_port < <("$python" -c '
import socket
listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
print(*(listener.getsockname()[1] for listener in listeners))')
    install --directory "$work/config"
    install --directory --owner "$(setting User | cut -d: -f1)" "$work/pids"
    cat >"$work/config/instruments.csv" <<CSV
symbol,kind,underlying,close,expiry
FIBX,future,IBX,15000,$(date --date '+1 year' +%F)
CSV
    cat >"$work/config/gateway.toml" <<TOML
data_dir = "/var/lib/gateway/state"
instruments = "instruments.csv"
acceptor = { listen = "127.0.0.1:$fix_port" }
metrics = { listen = "127.0.0.1:$metrics_port" }
venue = [{ name = "meff", connect = "127.0.0.1:$venue_port", sender = "GATEWAY", target = "VENUE" }]
client = [{ comp_id = "CLIENT1", member = "A001", operators = ["OP1"] }]
TOML
    chmod -R a+rX "$work/config"
}

# The data folder is the image's own volume, which buildah keeps from one command to the next.
in_image() {
    buildah run --volume "$work/config:/etc/gateway:ro" --volume "$work/pids:/pids" \
        --env "GATEWAY_HEALTH_ADDRESS=127.0.0.1:$metrics_port" gateway "$@" </dev/null
}

# start NAME COMMAND...: in the background. A chroot shares this machine's process ids.
start() {
    in_image sh -c 'echo $$ >"/pids/$0" && exec "$@"' "$@" >"$work/$1.log" 2>&1 &
}

# stop NAME JOB: with SIGTERM, and returns its exit status.
stop() {
    local pid
    pid=$(cat "$work/pids/$1") && kill -TERM "$pid" || fail "$1 is not running"
    await_exit "$pid" || fail "$1 did not stop"
    rm "$work/pids/$1"
    wait "$2"
}

await_ready() {
    local url="http://127.0.0.1:$metrics_port/readyz"
    for _ in {1..150}; do
        no_proxy='*' "$python" -c "import urllib.request as r; r.urlopen('$url', timeout=2)" \
            2>/dev/null && return
        sleep 0.2
    done
    fail "the gateway did not become ready"
}

trade() {
    local health_check default_command venue_job gateway_job
    mapfile -t health_check < <(setting Healthcheck Test | sed 1d)
    mapfile -t default_command < <(setting Entrypoint && setting Cmd)
    write_config
    ! in_image "${health_check[@]}" 2>/dev/null || fail "the health check passes with no gateway"

    start venue gateway venue /etc/gateway/gateway.toml
    venue_job=$!
    start gateway "${default_command[@]}"
    gateway_job=$!
    await_ready
    in_image "${health_check[@]}" || fail "the health check fails"
    in_image timeout 30 gateway order buy 1 FIBX --price 15000 --connect "127.0.0.1:$fix_port" ||
        fail "the order did not pass"
    [ -n "$(in_image ls /var/lib/gateway/state)" ] || fail "nothing was written to the volume"
    stop gateway $gateway_job || fail "SIGTERM ended the gateway with status $?"
    stop venue $venue_job || fail "SIGTERM ended the venue with status $?"
}

[ "$(id -u)" -eq 0 ] || fail "needs root"
type -P buildah >/dev/null && type -P mmdebstrap >/dev/null ||
    fail "needs buildah and mmdebstrap: apt-get install buildah mmdebstrap"

step "building a base image"
build_base >"$work/base.log" 2>&1
step "downloading wheels"
download_wheels >"$work/wheels.log" 2>&1
step "building the image"
build_image >"$work/image.log" 2>&1
rm "$work"/*.log
step "inspecting the image"
inspect_image
if [ "${1:-}" != build ]; then
    step "passing an order"
    trade
fi
step "passed"
