#!/usr/bin/env bash
# Installs the last commit outside the checkout, in both ways that users do, and runs the demo.
set -euo pipefail

checkout=$(realpath "$(dirname "$0")/../..")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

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
done
