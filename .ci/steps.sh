# What .ci/run and .ci/slow share: steps that are timed and counted, and the programs that the tests need.
set -uo pipefail
cd "$(dirname "$0")/.." || exit

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
passed=0 failed=0 skipped=0

# The install trials build clones of this checkout, and find in its cache what it has built already.
export TURBO_CACHE_DIR=${TURBO_CACHE_DIR:-$PWD/.turbo/cache}

finish() {
  printf '\n== %s s in all, %s skipped\n%s passed, %s failed\n' "$SECONDS" "$skipped" "$passed" "$failed"
  exit $((failed > 0))
}

skip() {
  printf '\n== %s: skipped. %s\n' "$1" "$2"
  skipped=$((skipped + 1))
}

# check NAME COMMAND...: a step that is no test adds to the count only when it fails.
check() {
  local name=$1 started=$SECONDS status=0
  shift
  printf '\n== %s\n' "$name"
  "$@" || status=$?
  printf '== %s: exit %s after %s s\n' "$name" "$status" $((SECONDS - started))
  [ "$status" -eq 0 ] || failed=$((failed + 1))
  return "$status"
}

# counted NAME COMMAND...: a step that leaves "PASSED FAILED SKIPPED" in $scratch/counts.
counted() {
  local ok=0 bad=0 left=0 status=0
  rm -f "$scratch/counts"
  check "$@" || status=$?
  [ ! -s "$scratch/counts" ] || read -r ok bad left <"$scratch/counts"
  # Its failed tests stand in for the step's own failure.
  [ "$status" -eq 0 ] || [ "$bad" -eq 0 ] || failed=$((failed - 1))
  passed=$((passed + ok)) failed=$((failed + bad)) skipped=$((skipped + left))
}

# begin JOB COMMAND...: starts a command in the background. "collect JOB" waits for it, and shows what it printed.
declare -A background
begin() {
  "${@:2}" >"$scratch/$1.log" 2>&1 &
  background[$1]=$!
}

collect() {
  local status=0
  wait "${background[$1]}" || status=$?
  cat "$scratch/$1.log"
  return "$status"
}

system_packages() {
  local missing=() as_root=() program
  for program in chromium curl jq nginx openssl zsh; do
    PATH=$PATH:/usr/sbin command -v "$program" >/dev/null || missing+=("$program")
  done
  command -v xmllint >/dev/null || missing+=(libxml2-utils)
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" -eq 0 ] || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" \
      >/dev/null
}

# vitest_on MAJOR [ARGUMENT]...: runs vitest under that version of Node, with a PostgreSQL.
vitest_on() {
  local node=(node) status=0
  [ "$(node -p 'parseInt(process.versions.node)')" = "$1" ] || node=(node scripts/with-node.js "$1")
  rm -f "$scratch/tests.json"
  PATH=$PWD/node_modules/.bin:$PATH:/usr/sbin scripts/with-postgres.sh "${node[@]}" node_modules/vitest/vitest.mjs run \
    --reporter=default --reporter=json --outputFile.json="$scratch/tests.json" "${@:2}" || status=$?
  node -p 'const r = require(process.argv[1]); [r.numPassedTests, r.numFailedTests, r.numPendingTests].join(" ")' \
    "$scratch/tests.json" >"$scratch/counts" || status=1
  return "$status"
}

# collect_counts JOB: collects a job whose last line is "N passed, N failed".
collect_counts() {
  local status=0
  collect "$1" || status=$?
  sed -nE '$s/^([0-9]+) passed, ([0-9]+) failed$/\1 \2 0/p' "$scratch/$1.log" >"$scratch/counts"
  return "$status"
}
