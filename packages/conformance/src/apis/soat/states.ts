import { defineRule, type RuleRequest } from '../../packs/authoring.ts';
import { type Context, everywhere, type Operation, type Thing } from './things.ts';

// What the sequences of conversations and of chats share.

export const nothingElse = defineRule({
  id: 'soat/writes/change-nothing-else',
  harm: 'data',
  promise: 'A write changes nothing but what it names.',
  pointer: '#/paths',
});

export const gone = defineRule({
  ...everywhere,
  id: 'soat/deleted/gone',
  promise: 'Every operation on a deleted conversation or chat answers 404.',
});

/** A thing as a sequence knows it. */
export interface Known<Kind extends string = string> extends Thing<Kind> {
  kind: Kind;
  state: string;
}

export type Step = [operation: Operation, request?: RuleRequest, to?: string];

/** Takes an operation's transition. On a deleted thing the request must be refused, and `whileLive` does not run. */
export function take(
  t: Context,
  { kind, state, at }: Known,
  step: Step,
  whileLive: (request: RuleRequest) => Promise<unknown>,
) {
  const [operation, request, to] = step;
  if (state !== 'deleted') return t.through([kind, state, operation, to], () => whileLive({ ...at, ...request }));
  return t.through([kind, state, operation], async () => {
    const call = t.send(operation, { ...at, ...request, about: `deleted-${kind}` });
    await t.expect.soft(call, `a deleted ${kind}`, gone, { cause: kind }).toBeRefused(404);
  });
}

/** Deletes the thing in a slot. If it is still there, every other operation would find it too, so it is forgotten. */
export async function deleteFrom(
  t: Context,
  slots: (Known | undefined)[],
  slot: number,
  operation: Operation,
  read: Operation,
) {
  const thing = slots[slot];
  if (!thing) return;
  await take(t, thing, [operation, {}, 'deleted'], async (request) => {
    await t.expect(t.send(operation, request)).toBeAccepted();
    thing.state = 'deleted';
    await t.part(thing.kind, async () => {
      const { ok } = await t.send(read, request).response();
      if (!t.verify(!ok, `The deleted ${thing.kind} can still be read.`)) slots[slot] = undefined;
    });
  });
}
