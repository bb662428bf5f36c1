#!/bin/sh
# npm runs this before it packs the package, and when it installs it from a git URL. The build's tools are missing in a
# fresh clone, and under `npm install --global`, whose settings reach this script.
set -eu
if [ ! -x node_modules/.bin/tsx ]; then
  npm ci --global=false --location=project --dry-run=false --include=dev --ignore-scripts --no-audit --no-fund >&2
fi
node_modules/.bin/tsx scripts/build.ts
