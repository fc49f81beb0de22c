import type { TranscriptMessage } from '../../generated/elva/types.gen.ts';
import { asWritten, broken, isObject, type JsonObject, matches } from '../../packs/authoring.ts';
import { type Context, type Entry, rule } from './conversation.ts';

export const attributed = rule({
  id: 'elva/manual/attributed',
  promise: 'A manual message is attributed to its username, in the answer and in the history.',
  operation: 'addManualMessage',
  harm: 'data',
});
export const attributionOnly = rule({
  id: 'elva/manual/attribution-only',
  promise: "A manual message reads back with attribution in its metadata, and with none of the caller's own keys.",
  operation: 'addManualMessage',
});
export const defaultName = rule({
  id: 'elva/manual/default-username',
  promise: 'A blank or missing username is "admin".',
  operation: 'addManualMessage',
});

export function checkAttribution(t: Context, entry: Entry, { metadata }: TranscriptMessage): void {
  const { username, metadata: given = {} } = entry;
  if (username === undefined || (metadata as unknown) === broken) return;
  const named = metadata?.username === undefined || username !== 'admin' ? attributed : defaultName;
  const unnamed = 'The admin message reads back without its username.';
  t.expect.soft(metadata?.username, unnamed, named).toEqual(asWritten('username', username));
  const received = echoedKeys(given, metadata);
  const message = "The admin message reads back with the caller's own metadata.";
  t.verify(received.length === 0, attributionOnly, { message, received });
}

/** The caller's keys that came back with their values, at any depth. Those of the attribution have their own rule. */
function echoedKeys(given: JsonObject, read: unknown): string[] {
  return Object.entries(isObject(read) ? read : {}).flatMap(([key, value]) => {
    const isEcho = !['username', 'source'].includes(key) && Object.hasOwn(given, key) && matches(given[key], value);
    return isEcho ? [key] : echoedKeys(given, value);
  });
}
