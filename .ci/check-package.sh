#!/usr/bin/env bash
# Proves that the package works outside the checkout, installed from `npm pack` and from a git URL of HEAD.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
npm run --silent setup
tarball=$work/$(npm pack --silent --pack-destination "$work" | tail -n 1)

# The Python package is used from a folder with no simulator near it, so it must remember where it came from.
check_python() {
  node_modules/.bin/bandshare simulate --periods 200 --policy node_modules/bandshare/docs/examples/momentum.py > played.txt
  grep -q 'momentum.*QoE' played.txt
  "$BANDSHARE_PYTHON" -m pip install --quiet --disable-pip-version-check --no-deps --target site node_modules/bandshare/src/python
  local site=$PWD/site
  cmp "$root/LICENSE" site/bandshare-*.dist-info/licenses/LICENSE
  grep -qx 'License-Expression: GPL-3.0-only' site/bandshare-*.dist-info/METADATA
  (cd / && PYTHONPATH=$site "$BANDSHARE_PYTHON" -c 'import bandshare; bandshare.Env("paper").reset(seed=1)')
}

check() {
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "private": true, "type": "module" }' > package.json
  npm install --silent --no-audit --no-fund --prefer-offline "$2"
  cp "$root/fixtures/consumer.ts" "$root/fixtures/formats/sweep.yaml" .
  local bandshare=node_modules/.bin/bandshare

  $bandshare init mine.yaml
  $bandshare compare mine.yaml --periods 100 --time-limit 60 --details > table.txt
  grep -q 'SIMD kernel' table.txt
  for solver in glpk jslp; do $bandshare solve --periods 2 --solver $solver > solved.txt; grep -q ': optimal' solved.txt; done
  $bandshare sweep sweep.yaml --out runs --tables
  grep -q '<svg' runs/report.html
  $bandshare compare --periods 40 --seeds 2 --policy abs --figures figures > seeds.txt
  grep -q '±' seeds.txt
  grep -aq DejaVuSansCondensed figures/gaps.pdf
  for copy in node_modules/bandshare/dist/vendor/*; do test -s "$copy/LICENSE"; done
  $bandshare bench --filter simd/mixed/27 > bench.txt
  grep -q 'simd/mixed/27' bench.txt
  "$root/node_modules/.bin/tsc" --strict --module nodenext --target es2022 consumer.ts
  node consumer.js
  if [ -n "${BANDSHARE_PYTHON:-}" ]; then check_python; fi
  echo "The package works when installed from $1."
}

check pack "$tarball"
check git "git+file://$root"
