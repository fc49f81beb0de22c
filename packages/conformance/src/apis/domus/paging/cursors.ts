import { requests } from '../../../engine/shared-rules.ts';
import { amended, readingHistory } from '../requests.ts';
import { history } from '../rules.ts';
import { restingChat } from '../things.ts';
import type { DomusScenario } from '../types.ts';

const cursors = ['offset', 'before_seq', 'after_seq'] as const;
type Cursor = (typeof cursors)[number];

/** `open` is what the vendor neither allows nor forbids. */
const modes: { type?: string; needs?: Cursor; allows?: Cursor; open?: Cursor }[] = [
  { allows: 'offset' },
  { type: 'history', allows: 'offset' },
  { type: 'latest' },
  { type: 'seq_back', needs: 'before_seq', open: 'offset' },
  { type: 'seq_forward', needs: 'after_seq', open: 'offset' },
];

const combinations = Array.from({ length: 2 ** cursors.length }, (_, bits) =>
  cursors.filter((_, at) => (bits >> at) & 1),
);

/** Each mode with each set of cursors. A lone forbidden one is also sent as 0, which is easily taken for none. */
export const cursorScenario: DomusScenario = {
  id: 'paging/cursors',
  rules: [history.cursorRequired, history.cursorForbidden],
  async run(t) {
    const place = await restingChat(t);
    for (const { type, needs, allows, open } of modes) {
      for (const given of combinations) {
        const forbidden = given.filter((cursor) => ![needs, allows, open].includes(cursor));
        const missing = needs !== undefined && !given.includes(needs);
        // The windows cover the valid ones.
        if (!missing && forbidden.length === 0 && !(open && given.includes(open))) continue;
        const lone = !missing && forbidden.length === 1 && given.length === (needs ? 2 : 1);
        let refuses = true;
        for (const value of lone ? [1, 0] : [1]) {
          const query = Object.fromEntries(given.map((cursor) => [cursor, forbidden.includes(cursor) ? value : 1]));
          await t.probe(`${type} ${given.join(' ')} ${value}`, async () => {
            if (!refuses) return;
            const answer = await t.call(...amended(readingHistory(place, { type, ...query }), { about: 'cursors' }));
            const mode = `the ${type ?? 'default'} mode`;
            if (missing) t.refused(history.cursorRequired, answer, `${mode} without ${needs}`);
            else if (forbidden.length > 0) {
              // 0 is the default offset, so a server may be unable to tell that it was sent.
              const rule =
                value === 0 && forbidden[0] === 'offset' ? requests.doubtfulRefused : history.cursorForbidden;
              refuses = t.refused(
                rule,
                answer,
                `${mode} with ${forbidden.map((name) => `${name}=${value}`).join(' and ')}`,
              );
            }
          });
        }
      }
    }
  },
};
