import { requests } from '../../../engine/shared-rules.ts';
import { owner } from '../callers.ts';
import { ask } from '../envelope.ts';
import { amended, listing, maxLimit, readingHistory, readingRounds, sending, textBlock } from '../requests.ts';
import { chat } from '../rules.ts';
import { mentions } from '../segments.ts';
import { newChat } from '../things.ts';
import type { DomusScenario, DomusTrial, Request } from '../types.ts';

const operation = 'sendChatMessage';

const inZone = (request: Request, zone: string): Request =>
  amended(request, { headers: { 'X-Timezone': zone }, about: 'timezone' });

const timezones: DomusScenario = {
  id: 'send/timezones',
  rules: [chat.timezone, chat.timezoneChecked],
  async run(t) {
    const place = await newChat(t);
    // That first message came with an IANA name.
    t.pass(chat.timezone);
    const request = sending(place, [textBlock('Say hello.')]);
    for (const zone of ['Mars/Olympus_Mons', 'Shanghai', '']) {
      await t.probe(`invalid ${zone}`, async () =>
        t.refused(chat.timezoneChecked, await t.call(...inZone(request, zone)), `the time zone "${zone}"`),
      );
    }
    // One has no area and one has three parts, which a pattern in place of a look-up tends to refuse.
    for (const zone of ['UTC', 'America/Argentina/Buenos_Aires']) {
      await t.probe(zone, () => t.ok(...inZone(request, zone), chat.timezone));
    }
  },
};

/** Whether a conversation is empty or holds the mark. Any other is someone else's. */
async function isLeftOver(t: DomusTrial, id: string, mark: string): Promise<boolean> {
  const place = { id, as: owner };
  const messages = [
    ...(await ask(t, readingHistory(place))).messages,
    ...(await ask(t, readingRounds(place))).messages,
  ];
  return messages.length === 0 || mentions(messages, mark);
}

const leavesNothing: DomusScenario = {
  id: 'send/refused-start',
  rules: [requests.refusalChangesNothing],
  alone: 'first',
  async run(t) {
    const mark = t.mark();
    const starts: Record<string, Request> = {
      card: sending({ as: owner }, [{ ...textBlock(mark), type: 'card' }]),
      timezone: inZone(sending({ as: owner }, [textBlock(mark)]), 'Mars/Olympus_Mons'),
    };
    const listed = async (): Promise<string[]> =>
      (await ask(t, listing(owner, { limit: maxLimit }))).conversations.map(({ id }) => id);
    for (const [about, request] of Object.entries(starts)) {
      await t.probe(about, async () => {
        const before = await listed();
        const answer = await t.call(...amended(request, { about }));
        // Accepting it is for the rules on cards and time zones to report.
        const added = answer.ok ? [] : (await listed()).filter((id) => !before.includes(id));
        for (const id of added.slice(0, 3)) {
          const { value: left } = await t.trail.aside(() => isLeftOver(t, id, mark));
          const message = `${operation} answered ${t.session.describe(answer)}, and yet it made a conversation.`;
          t.check(requests.refusalChangesNothing, !left, { message, received: id, operation });
        }
      });
    }
  },
};

export const refusedSendScenarios = [timezones, leavesNothing];
