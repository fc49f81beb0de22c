import { type Caller, owner, relative, secondFamily, secondTenant } from './callers.ts';
import { mentions, round, textBlock, words } from './contents.ts';
import { onSend } from './history.ts';
import { otherMember } from './isolation.ts';
import type { Place, Request } from './requests.ts';
import { ask, call, listing, maxLimit, placeOf, refuses, sending, showsNothing, succeed } from './requests.ts';
import { exists, readRounds } from './rounds.ts';
import { type Context, insist, rule } from './rule.ts';
import { creates, newChat, newVoice } from './things.ts';

const unchanged = 'requests/refusal-changes-nothing';

/** Asks for an id, and holds is_new to what is stored under it. A new one may have been created, empty. */
async function choose(t: Context, as: Caller) {
  const { conversation_id: id, is_new } = await ask(t, ['getOrCreateVoiceConversationID', as]);
  const { value: answer, show } = await t.aside(() => call(t, placeOf(as, id).rounds(1)));
  const { conversation_exists: isThere, messages = [] } = (answer.ok && answer.body.data) || {};
  const holds = is_new ? messages.length === 0 : isThere === true;
  // The read may show a real user's words, so it is a step only where it is the evidence.
  if (!holds) show();
  const message = is_new
    ? 'The new id is that of a conversation with messages.'
    : 'The caller has no such conversation.';
  insist(t, holds, message, { received: { conversation_id: id, is_new } });
  // If nothing is stored under the id, it is nobody's and the run may write to it.
  return { id, is_new, unused: is_new && isThere === false };
}

export const recent = rule({
  id: 'voice/recent-or-new',
  promise: "Get-or-create gives a recent conversation of the caller's, or else an unused id with is_new.",
  operation: 'getOrCreateVoiceConversationID',
  also: [creates],
  // Only then may the user still have no recent conversation.
  alone: 'first',
  async check(t) {
    const [first, mark] = [await choose(t, owner), t.unique()];
    const place = first.unused ? placeOf(owner, first.id) : await newVoice(t);
    if (first.unused) {
      await ask(t, place.adding(round(mark), { is_new: true, title: mark }), creates);
      await t.aside(() => readRounds(t, place));
    }
    await t.part('recent', async () => {
      t.verify(!(await choose(t, owner)).is_new, 'A conversation of a moment ago is not recent.', { mustRepeat: true });
    });
    for (const [label, caller] of Object.entries({ secondTenant, secondFamily, relative })) {
      await t.part(label, async () => {
        const { id } = await choose(t, caller(t));
        const details = { rule: caller === relative ? otherMember : undefined, received: id };
        t.verify(id !== place.id, "The id is that of another user's or another family's conversation.", details);
      });
    }
  },
});

export const unknownHistory = rule({
  id: 'history/unknown-refused',
  promise: 'The history of a conversation that does not exist is an error, and not an empty page.',
  operation: 'getChatConversationHistory',
  severity: 'warning',
  check: (t) =>
    t.through(['conversation', 'none', 'getChatConversationHistory'], async () => {
      const answer = await call(t, placeOf({ about: 'unknown-conversation' }).history());
      if (!answer.ok || showsNothing(answer)) t.expect.soft(answer, 'an unknown conversation').toBeRefused();
    }),
});

const unknown = rule({
  id: 'conversations/unknown',
  of: exists,
  also: [creates, 'ids/unknown-refused', unchanged],
  async check(t) {
    const nowhere = () => placeOf({ about: 'unknown-conversation' });
    let tells = true;
    await t.part('messages', () =>
      t.through(['conversation', 'none', 'getVoiceAgentMessages'], async () => {
        const { id, rounds } = nowhere();
        tells = false;
        const expected = { conversation_id: id, conversation_exists: false, messages: [], count: 0 };
        const data = await ask(t, rounds(), exists);
        tells = t.expect.soft(data, 'The conversation does not exist.').toMatchObject(expected);
      }),
    );
    const writes: Record<string, (place: Place) => Request> = {
      'is_new false': (place) => place.adding(round(words(t)), { is_new: false }),
      'no messages': ({ id }) => placeOf({ about: 'bounds', invalid: true }, id).adding([], { is_new: true }),
      send: (place) => place.sending(words(t)),
      title: (place) => place.titling(),
    };
    for (const [label, write] of Object.entries(writes)) {
      const place = nowhere();
      const [operation, request] = write(place);
      const [what, details] = request.invalid
        ? ['a request with no messages', { rule: 'requests/invalid-refused', cause: 'bounds' }]
        : ['an unknown conversation', { rule: 'ids/unknown-refused', cause: 'conversation' }];
      await t.part(label, () =>
        t.through(['conversation', 'none', operation], async () => {
          const answer = await call(t, [operation, request]);
          if (label === 'is_new false') t.expect.soft(answer, `${what} without is_new`, creates).toBeRefused();
          if (!t.expect.soft(answer, what, details).toBeRefused() || !tells) return;
          const { conversation_exists: isThere } = await ask(t, placeOf(owner, place.id).rounds(), exists);
          const message = `${operation} answered ${answer.summary}, and yet the conversation exists.`;
          t.verify(!isThere, message, { rule: unchanged, operation });
        }),
      );
    }
  },
});

const inZone = (zone: string): Caller => ({ headers: { 'X-Timezone': zone }, about: 'timezone' });

const zoneChecked = onSend('send/timezone-checked', 'An X-Timezone that is no IANA name is refused.', {
  severity: 'warning',
  splitFrom: ['domus/send/timezone'],
});

const anyZone = rule({
  id: 'send/timezone',
  promise: 'X-Timezone takes the name of any IANA time zone.',
  operation: 'sendChatMessage',
  also: [zoneChecked],
  async check(t) {
    const { id } = await newChat(t);
    // That first message came with an IANA name.
    t.verify(true);
    const from = (zone: string, text = 'Say hello.') => placeOf(inZone(zone), id).sending(text);
    for (const zone of ['Mars/Olympus_Mons', 'Shanghai', '']) {
      const request = from(zone, words(t));
      await t.part(`invalid ${zone}`, () => refuses(t, request, `the time zone "${zone}"`, { rule: zoneChecked }));
    }
    // One has no area and one has three parts, which a pattern in place of a look-up tends to refuse.
    for (const zone of ['UTC', 'America/Argentina/Buenos_Aires'])
      await t.part(zone, () => succeed(t, from(zone), anyZone));
  },
});

const refusedStart = rule({
  id: 'send/refused-start',
  of: unchanged,
  alone: 'first',
  async check(t) {
    const mark = t.unique();
    const card = sending({ about: 'card' }, [{ ...textBlock(words(t, mark)), type: 'card' }]);
    const timezone = sending(inZone('Mars/Olympus_Mons'), words(t, mark));
    const listed = async () => (await ask(t, listing(owner, { limit: maxLimit }))).conversations.map(({ id }) => id);
    /** Whether a conversation is empty or holds the mark. Any other is someone else's. */
    async function isLeftOver({ history, rounds }: Place): Promise<boolean> {
      const messages = [...(await ask(t, history())).messages, ...(await ask(t, rounds())).messages];
      return messages.length === 0 || mentions(messages, mark);
    }
    for (const [label, request] of Object.entries({ card, timezone })) {
      await t.part(label, async () => {
        const before = await listed();
        const { ok, operation, summary } = await call(t, request);
        // Accepting it is for the rules on cards and time zones to report.
        const added = ok ? [] : (await listed()).filter((id) => !before.includes(id));
        for (const id of added.slice(0, 3)) {
          const { value: left } = await t.aside(() => isLeftOver(placeOf(owner, id)));
          const message = `${operation} answered ${summary}, and yet it made a conversation.`;
          t.verify(!left, message, { received: id, operation });
        }
      });
    }
  },
});

export const creationRules = [unknownHistory, unknown, anyZone, refusedStart];
