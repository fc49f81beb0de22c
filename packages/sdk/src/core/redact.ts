import { isRecord } from './json.ts';

// Hiding a stand-in such as "test" would mangle ordinary words, and protect nothing.
export const SHORTEST_SECRET = 8;

const NODE_LIMIT = "Node's fetch waits 300 s at most. Pass a fetch with undici's headersTimeout and bodyTimeout at 0";

/** A copy of JSON or text without the token, which a server or a proxy may quote in its answer. */
export function redact<Value>(value: Value, token: string): Value {
  const visit = (node: unknown, depth: number): unknown => {
    if (typeof node === 'string')
      return token.split('\n').reduce((text, one) => text.replaceAll(one, '[redacted]'), node);
    if (depth > 100) return '[too deep]';
    if (Array.isArray(node)) return node.map((item) => visit(item, depth + 1));
    if (!isRecord(node)) return node;
    return Object.fromEntries(Object.entries(node).map((entry) => entry.map((part) => visit(part, depth + 1))));
  };
  return token.length < SHORTEST_SECRET ? value : (visit(value, 0) as Value);
}

/** What a failed `fetch` says, and the error itself as a `cause` unless it quotes the token. */
export function redactFailure(failure: unknown, token: string): { words: string; cause: unknown } {
  const messages: string[] = [];
  for (let link = failure; isRecord(link) && messages.length < 5; link = link.cause) {
    messages.push(/(HEADERS|BODY)_TIMEOUT/.test(String(link.code)) ? NODE_LIMIT : String(link.message || link.code));
  }
  const raw = messages.join(': ') || String(failure);
  const words = redact(raw, token);
  return { words, cause: words === raw ? failure : undefined };
}
