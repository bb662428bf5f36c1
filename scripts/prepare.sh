#!/bin/sh
# npm runs this before it packs the package, and when it installs it from a git URL. The build's tools are missing in a
# fresh clone, and under `npm install --global`, whose settings reach this script.
set -eu
if [ ! -x node_modules/.bin/tsx ]; then
  npm ci --global=false --location=project --dry-run=false --include=dev --ignore-scripts --no-audit --no-fund >&2
fi
node_modules/.bin/tsx scripts/build.ts

# `npm install --global GIT-URL` prepares its temporary clone with another global install, which leaves a link to the
# clone where the package is to go. The package would be unpacked through that link, and be deleted with the clone.
installed="${npm_config_global_prefix:-}/lib/node_modules/gecos-ios"
if [ -n "${_PACOTE_NO_PREPARE_:-}" ] && [ -L "$installed" ] && [ "$installed" -ef . ]; then
  rm "$installed"
  mkdir "$installed"
fi
