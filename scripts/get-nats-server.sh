#!/bin/sh
# Installs nats-server where gecos looks for it, unless it is there already. It needs no root.
set -eu
tools="$(cd "$(dirname "$0")/.." && pwd)/.tools"

if [ -n "${NATS_SERVER:-}" ]; then
  command -v "$NATS_SERVER" >/dev/null && exit 0
  echo "NATS_SERVER is $NATS_SERVER, which is not a program; correct it or unset it" >&2
  exit 1
fi
if command -v nats-server >/dev/null || [ -x /usr/sbin/nats-server ] || [ -x "$tools/nats-server" ]; then
  exit 0
fi

# apt needs root only for the system's lists and cache, so it is given temporary ones.
from_debian() (
  command -v apt-get >/dev/null && command -v dpkg >/dev/null && mkdir -p "$tools" || exit 1
  work=$(mktemp -d "$tools/apt.XXXXXX") || exit 1
  trap 'rm -rf "$work"' EXIT
  trap 'exit 130' HUP INT TERM
  echo "Unpacking Debian's nats-server package into .tools/" >&2
  set -- -qq -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/cache" -o "APT::Sandbox::User=$(id -un)"
  mkdir -p "$work/lists/partial" "$work/cache/archives/partial" && cd "$work" || exit 1
  # One source that cannot be reached fails the update, though the others may well have the package.
  apt-get "$@" update >log 2>&1 || true
  if apt-get "$@" download nats-server >>log 2>&1 && dpkg -x nats-server_*.deb unpacked; then
    mv unpacked/usr/*bin/nats-server "$tools/nats-server"
  else
    tail -n 3 log >&2
    exit 1
  fi
)

from_homebrew() {
  command -v brew >/dev/null && brew install nats-server >&2
}

from_debian || from_homebrew || {
  echo "nats-server was not found: put one from https://nats.io/download on the PATH, or name it in NATS_SERVER" >&2
  exit 1
}
