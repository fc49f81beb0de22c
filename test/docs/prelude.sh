# Goes before each shell snippet: the commands are the checkout's, a check is quick, and a server does not block.
set -eo pipefail
server=
stop() { if [ -n "$server" ]; then kill "$server"; wait "$server" || true; server=; fi; }
trap stop EXIT

serve() {
  stop
  node "$CHECKOUT/bin/turnwise.js" "$@" --port "$FREE_PORT" >serve.log 2>&1 &
  server=$!
  until grep -q ":$FREE_PORT" serve.log; do
    kill -0 "$server" 2>/dev/null || { server=; cat serve.log; return 1; }
    sleep 0.1
  done
}

launch() {
  local quick=
  if [ "$2" = check ]; then quick=$QUICK_FLAGS; fi
  if [ "$2" = check ] && [[ "$*" != *--api* && "$*" != *--spec* ]]; then quick+=" --api $SNIPPET_API"; fi
  node "$CHECKOUT/$1" "${@:2}" $quick
}

turnwise() { if [ "$1" = serve ]; then serve "$@"; else launch bin/turnwise.js "$@"; fi; }
turnwise-conformance() { launch packages/conformance/bin/turnwise-conformance.js "$@"; }
tsx() { "$CHECKOUT/node_modules/.bin/tsx" "$CHECKOUT/$1"; }
npx() { "$@"; }
curl() { command curl --silent --show-error --fail-with-body "$@"; }
