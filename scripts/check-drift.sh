#!/usr/bin/env bash
# Runs the built `turnwise drift` on the vendors' own documents. They must agree with the contracts, in wire and in
# recorded prose, and copies with one change each must not.
set -euo pipefail

if [ $# -ne 1 ] || [ ! -d "$1" ]; then
  echo "Usage: scripts/check-drift.sh FOLDER, where FOLDER holds the vendors' documents as <api>*.yaml." >&2
  exit 2
fi
vendor=$(cd "$1" && pwd)
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
  printf '%s\n\ncheck-drift: %s\n' "$output" "$1" >&2
  exit 1
}

# drift STATUS API FILE...: leaves the text in $output.
drift() {
  local expected=$1 api=$2 status=0
  shift 2
  output=$(NO_COLOR=1 node bin/turnwise.js drift --api "$api" "$@" 2>&1) || status=$?
  [ "$status" -eq "$expected" ] || fail "$api exited $status, and should have exited $expected."
}

# finds API FILE EDIT TEXT: EDIT is JavaScript that changes the document `d`.
finds() {
  node --input-type=module -e "
    import { readFileSync } from 'node:fs';
    import { parse, stringify } from 'yaml';
    const d = parse(readFileSync(0, 'utf8'));
    $3;
    console.log(stringify(d));
  " <"$vendor/$2" >"$scratch/$2"
  drift 1 "$1" "$scratch/$2"
  [[ $output == *"$4"* && $output == *": 1 wire difference "* ]] || fail "$1 should have said only: $4"
  echo "$1: found \"$4\" in a changed copy."
}

for source in specs/*/openapi.yaml; do
  api=$(basename "$(dirname "$source")")
  drift 0 "$api" "$vendor/$api"*.yaml
  [[ $output != *'! '* ]] || fail "$api has warnings. Read them, then record its prose as docs/specs.md says."
  echo "$output"
done

finds elva elva.yaml \
  "d.components.schemas.CustomTool.properties.method.enum.push('PATCH')" \
  'schema CustomTool, field method: now also allows "PATCH"'
finds velents velents.yaml \
  "delete d.paths['/Company/Support/Tickets'].post.responses[429]" \
  'status 429: was removed'
finds soat soat-chats.yaml \
  "d.components.schemas.CreateChatRequest.required.push('name')" \
  'schema CreateChatRequest, field name: is now required'
finds domus domus.yaml \
  'd.components.parameters.Limit.schema.maximum = 50' \
  'query parameter limit: has maximum 50 instead of 100'
