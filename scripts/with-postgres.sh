#!/bin/sh
# Runs a command with TURNWISE_TEST_POSTGRES set to a throwaway PostgreSQL cluster on loopback, and removes it after.
# PG_BIN names the folder of initdb and pg_ctl, where they are not found.
set -eu

if [ $# -eq 0 ]; then
  echo "Usage: $0 COMMAND [ARGUMENT]..." >&2
  exit 2
fi

initdb=$(command -v initdb || ls -d /usr/lib/postgresql/*/bin/initdb 2>/dev/null | sort -V | tail -n 1)
bin=${PG_BIN:-$(dirname "$initdb")}
if [ ! -x "$bin/initdb" ]; then
  echo "PostgreSQL's initdb was not found. Install it (apt-get install postgresql), or set PG_BIN." >&2
  exit 2
fi

# PostgreSQL refuses to run as root, and root's own TMPDIR may be closed to other users.
if [ "$(id -u)" -eq 0 ]; then
  owner=$(id -un postgres 2>/dev/null || echo nobody)
  folder=$(mktemp -d /tmp/turnwise-postgres.XXXXXX)
  as_owner() { (cd / && setpriv --reuid "$owner" --regid "$(id -g "$owner")" --clear-groups "$@"); }
else
  owner=$(id -u)
  folder=$(mktemp -d "${TMPDIR:-/tmp}/turnwise-postgres.XXXXXX")
  as_owner() { "$@"; }
fi

clean_up() {
  as_owner "$bin/pg_ctl" stop --pgdata "$folder/data" --mode immediate >/dev/null 2>&1 || true
  rm -rf "$folder"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM

fail() {
  cat "$folder/log" >&2
  echo "PostgreSQL could not be started. Its output is above." >&2
  exit 2
}

password=$(node -p 'crypto.randomUUID()')
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => s.close(console.log(`${s.address().port}`)))')
echo "$password" >"$folder/password"
chown -R "$owner" "$folder"

as_owner "$bin/initdb" --pgdata "$folder/data" --username turnwise --pwfile "$folder/password" \
  --auth scram-sha-256 --encoding UTF8 --no-locale --no-sync >"$folder/log" 2>&1 || fail
# The cluster is thrown away, so it need not wait for the disk.
as_owner "$bin/pg_ctl" start --wait --pgdata "$folder/data" \
  --options "-p $port -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c max_connections=200" \
  >"$folder/log" 2>&1 || fail

TURNWISE_TEST_POSTGRES="postgres://turnwise:$password@127.0.0.1:$port/postgres" "$@"
