import type { MessageSegment } from '../../generated/domus/types.gen.ts';
import { type Details, optional, values } from '../../packs/authoring.ts';
import { owner, relative, secondFamily, secondTenant } from './callers.ts';
import { mentions, textSegment, toolRun } from './contents.ts';
import { ask, dataOf, timezone } from './requests.ts';
import { type Context, promisesOf, rule } from './rule.ts';

const onCards = promisesOf('buildVoiceAgentToolCards');
const cardForEach = onCards(
  'voice/card-for-each-run',
  'Each tool run gets a card with an id of its own, which shows as much among others as it does alone.',
  { severity: 'warning', splitFrom: ['domus/voice/tool-cards'] },
);
const showsResult = onCards('voice/card-shows-result', "A tool's card shows something of its result.", {
  severity: 'warning',
});

/** A tool run. `shownBy` tells whether something has the marks of its id, its arguments and its result. */
function newRun(t: Context) {
  const [id, input, output] = [t.unique(), t.unique(), t.unique()];
  const given = { tasks: [{ title: input, note: t.run.draw(values.denseText) }] };
  const segments = toolRun(id, { tasks: [{ title: output }] }, given).flatMap((message) => message.segments);
  const [call, result] = segments as [MessageSegment, MessageSegment];
  return { call, result, shownBy: (built: unknown) => [id, input, output].map((mark) => mentions(built, mark)) };
}

type Run = ReturnType<typeof newRun>;

const building = (t: Context, segments: MessageSegment[], about?: string) =>
  t.api.buildVoiceAgentToolCards({ body: { segments }, about }).response();

/** The arguments and results are the suite's own, so a server that knows the tool may refuse them. */
async function build(t: Context, segments: MessageSegment[]) {
  const answer = await building(t, segments);
  const refused = `A tool run was refused with ${answer.summary}.`;
  return t.verify(answer.ok, refused, cardForEach) ? dataOf(t, answer).contents : undefined;
}

/** Two runs in one request, against what the cards of the first run showed of it. */
async function checkSeveral(t: Context, first: Run, usual: boolean[]): Promise<unknown> {
  const [a, b] = [newRun(t), newRun(t)];
  const built = await build(t, [textSegment(t.unique()), a.call, b.call, b.result, a.result]);
  if (!built) return;
  const never = (found: boolean, message: string, rule?: Details['rule']) =>
    t.verify(!found, message, { rule, received: built });
  // An id alone may be that of a card which sums several runs up.
  const isLost = (run: Run) => usual.slice(1).includes(true) && !run.shownBy(built).includes(true);
  const isLess = (run: Run) => run.shownBy(built).some((shows, at) => usual[at] && !shows);
  const isMixed = (card: unknown, run: Run, other: Run): boolean => {
    const [[id, input, output], [otherId, otherInput, otherOutput]] = [run.shownBy(card), other.shownBy(card)];
    return Boolean((id || input) && !output && otherOutput && !otherId && !otherInput);
  };
  const mixed = built.some((card) => isMixed(card, a, b) || isMixed(card, b, a));
  return (
    never([a, b].some(isLost), 'A run that has a card when it is alone is missing among others.') &&
    never(mixed, "A card has one run's call and the other's result.") &&
    never(first.shownBy(built).includes(true), "A card has something of an earlier request's.") &&
    never([a, b].some(isLess), 'The cards show less of a run than they do when it is alone.', cardForEach) &&
    never(new Set(built.map(({ id }) => id)).size < built.length, 'Two cards share an id.', cardForEach)
  );
}

/** What a card holds is open. So what the cards of one run show of it is learnt first, and expected of the others. */
const cards = rule({
  id: 'voice/tool-cards',
  promise: "Cards are built from the request's tool calls and their results, and from nothing else.",
  operation: 'buildVoiceAgentToolCards',
  also: [cardForEach, showsResult],
  async check(t) {
    const first = newRun(t);
    const received = await build(t, [first.call, first.result]);
    const areCards = received?.every(({ type }) => type === 'card') ?? true;
    if (!t.verify(areCards, 'A tool call and its result gave a block that is no card.', { received })) return;
    if (received && t.verify(received.length > 0, 'A tool run gave no card.', cardForEach)) {
      const usual = first.shownBy(received);
      t.verify(usual[2] === true, 'No card has anything of the result.', showsResult, { received });
      await t.part('several', () => checkSeveral(t, first, usual));
    } else await t.attempt(() => t.skip('The tool gets no card.'), [showsResult]);
    await t.part('text', async () => {
      const { ok, body } = await building(t, [textSegment('Hello')]);
      const built = (ok && body.data?.contents) || [];
      t.verify(!built.some(({ type }) => type === 'card'), 'Text alone gave a card.', { received: built });
    });
    await t.part('halves', async () => {
      // Whether half a run gives a card is open, but it is no reason to fail.
      const halves: MessageSegment[] = [first.call, first.result, { type: 'tool_call' }, { type: 'tool_result' }];
      for (const half of halves) await building(t, [half], 'half-a-run');
    });
  },
});

const operation = 'buildVoiceAgentContext';
const hasUser = promisesOf(operation)(
  'voice/context-has-user',
  'The agent context has family_info, and the given user is among those that its roles name.',
  { severity: 'warning', splitFrom: ['domus/voice/agent-context'] },
);

const context = rule({
  id: 'voice/agent-context',
  promise: "A family that the agent context names is the given one, and has no other tenant's user.",
  operation,
  also: [hasUser],
  async check(t) {
    for (const [label, caller] of Object.entries({ own: () => owner, secondFamily, relative, secondTenant })) {
      await t.part(label, async () => {
        // Each caller asks about themselves.
        const as = caller(t);
        const user = as.headers?.['X-User-ID'] ?? t.fixture('userId', as.tenant);
        const family = as.headers?.['X-Family-ID'] ?? t.fixture('familyId', as.tenant);
        const body = { user_id: user, family_id: family, timezone };
        const { family_info: info } = (await ask(t, [operation, { ...as, body }])).environment;
        if (!t.verify(info !== undefined, 'The context has no family_info.', hasUser)) return t.verify(true);
        const named = { family_id: info?.family_id?.toLowerCase() };
        const expected = { family_id: optional(family.toLowerCase()) };
        if (!t.expect.soft(named, 'The context describes another family.').toMatchObject(expected)) return;

        const received = info?.roles?.flatMap(({ user_id }) => user_id?.toLowerCase() ?? []) ?? [];
        const isMember = received.length === 0 || received.includes(user.toLowerCase());
        t.verify(isMember, "The user has none of the family's roles.", hasUser, { expected: user, received });
        const strangers = t.config.tenants.filter(({ userId, familyId }) => userId !== user && familyId !== family);
        const leaked = caller === secondTenant && strangers.some(({ userId }) => mentions(info, userId));
        t.verify(!leaked, "The family has another tenant's user.", { received });
      });
    }
    // Only the send's time zone is said to be checked, so this one may be taken or refused.
    const body = { user_id: t.fixture('userId'), family_id: t.fixture('familyId'), timezone: 'Mars/Olympus_Mons' };
    await t.part('unknown time zone', () => t.api.buildVoiceAgentContext({ body, about: 'timezone' }).response());
  },
});

export const agentRules = [cards, context];
