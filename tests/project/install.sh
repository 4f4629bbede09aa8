#!/usr/bin/env bash
# Installs the last commit outside the checkout, in both ways that users do, and trades with each.
set -euo pipefail

checkout=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'jobs -p | xargs --no-run-if-empty kill; rm -rf "$scratch"' EXIT
cd "$scratch"

trade_from_an_empty_folder() {
    local gateway=$scratch/venv/bin/gateway venue service
    cd "$(mktemp -d -p "$scratch")"
    "$gateway" init . | tee init.log
    # On ports of its own, so that the order cannot reach another gateway on this machine.
    read -r fix metrics admin market < <("$checkout/.venv/bin/python" -c '
import socket
print(*(each.getsockname()[1] for each in [socket.create_server(("127.0.0.1", 0)) for _ in "1234"]))')
    sed -i "s/:9878\"/:$fix\"/; s/:9464\"/:$metrics\"/; s/:9879\"/:$admin\"/; s/:9880\"/:$market\"/" gateway.toml
    "$gateway" venue gateway.toml & venue=$!
    "$gateway" run gateway.toml 2>gateway.log & service=$!
    curl --fail --silent --retry 60 --retry-delay 1 --retry-all-errors --output /dev/null \
        "http://127.0.0.1:$metrics/readyz" || { cat gateway.log; exit 1; }
    read -ra order < <(grep -o 'order buy [^#]*' init.log)
    "$gateway" "${order[@]}" --connect "127.0.0.1:$fix" | grep 'filled: 1'
    "$gateway" positions --format csv | grep '^A001,OP1,FIBX..,1,'
    "$gateway" report | grep -c max_position
    kill $service $venue
    wait $service $venue
    cd "$scratch"
}

git clone --quiet "$checkout" source
# By default, `build` makes the sdist and then the wheel from that.
"$checkout/.venv/bin/python" -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
rm -rf source

for package in dist/*.whl "git+file://$checkout"; do
    echo "== $package"
    "$checkout/.venv/bin/python" -m venv --clear venv
    venv/bin/pip install --quiet "$package"
    venv/bin/gateway demo --once | tee demo.log
    grep --quiet PRICE_FILTER demo.log
    venv/bin/python -c 'import importlib.resources as r; r.read_text("gateway.web.console", "index.html")'
    trade_from_an_empty_folder
done
