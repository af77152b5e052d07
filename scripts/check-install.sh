#!/usr/bin/env bash
# Installs into an empty environment outside the checkout, and there runs examples and a new plugin.
# `check-install.sh wheel` builds a wheel; `check-install.sh git` installs HEAD by its git URL.
# Given a folder as well, it runs every example, each with an empty cache, and keeps the results there.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
if [ "${1:-wheel}" = git ]; then
  source="git+file://$root"
else
  "$root/.venv/bin/python" -m build --wheel --outdir "$work/dist" "$root" >"$work/build.log" 2>&1 ||
    { cat "$work/build.log"; exit 1; }
  source=$(echo "$work"/dist/*.whl)
fi
"$root/.venv/bin/python" -m venv "$work/env"
"$work/env/bin/python" -m pip install --quiet --constraint "$root/constraints.txt" "$source"
cd "$work"
export XDG_CACHE_HOME="$work/cache" WAVESTRAIN_CACHE="$work/cache/results"
env/bin/wavestrain doctor
for example in wedge-panel three-faced-section; do
  env/bin/wavestrain new "$example"
  env/bin/wavestrain run "$example.yaml"
  test -s "results/$example/report.html"
done
for file in ${2:+"$root"/workflows/*.yaml}; do
  example=$(basename "$file" .yaml)
  env/bin/wavestrain new "$example" "all/$example"
  WAVESTRAIN_CACHE="$work/cache/$example" env/bin/wavestrain run "all/$example/$example.yaml" --out "$2/$example"
done
env/bin/wavestrain new plugin my-loads
env/bin/python -m pip install --quiet ./my-loads
env/bin/wavestrain steps | grep my_loads.still_water
env/bin/wavestrain schema | grep -c my_loads.still_water
env/bin/wavestrain run my-loads/example.yaml --jobs 2
grep -c "Pressure over the height" my-loads/results/example/report.html
