import type { Reply, SseEvent, Usage } from '../../generated/elva/types.gen.ts';
import { isObject, type RuleResponse, valueAt } from '../../packs/authoring.ts';
import { folded, rule } from './conversation.ts';

/** What a turn answered. A field is `undefined` if the answer does not tell, as where it broke the schema. */
export interface Said {
  /** The text of each assistant message. */
  parts?: string[];
  /** Whether the answer tells the messages apart. */
  separate?: boolean;
  tools?: string[];
  usage?: Usage;
  /** The message of the error event that ended a stream. */
  error?: string;
}

const isText = (value: unknown): value is string => typeof value === 'string';
const hasText = (value: unknown): boolean => isText(value) && value.trim() !== '';
const isEvent = (json: unknown): json is SseEvent => isObject(json) && isText(json.type);

/** The events that can be read, the one that ends them, and whether all before it can be read. */
export function streamIn({ events: arrived = [] }: RuleResponse) {
  const parsed = arrived.map(({ json }) => json);
  const events = parsed.filter(isEvent);
  const end = events.find(({ type }) => type === 'done' || type === 'error');
  const types = events.map(({ type }) => type).filter((type, at, all) => type !== 'content' || all[at - 1] !== type);
  return { events, end, types, legible: parsed.slice(0, end && parsed.indexOf(end)).every(isEvent) };
}

/** The texts of a JSON answer, and whether they agree if it has them both whole and one by one. */
function textsIn({ message, messages }: Reply) {
  const full = isText(message?.content) ? message.content : undefined;
  const listed = Array.isArray(messages) && messages.every(isObject) ? messages : undefined;
  const contents = listed?.map(({ content = '' }) => content);
  const each = contents?.every(isText) ? contents : undefined;
  const joins = each && [each, each.filter(hasText), each.filter(hasText).map((text) => text.trim())];
  const agree = full === undefined ? undefined : joins?.some((texts) => texts.join('\n\n').trim() === full.trim());
  return { full, each, agree };
}

export function saidIn(answer: RuleResponse): Said {
  if (!answer.events) {
    const { toolCalls, usage }: Reply = answer.body;
    const { full, each, agree } = textsIn(answer.body);
    const parts = agree === false ? undefined : (each ?? (full === undefined ? undefined : [full]));
    const tools = Array.isArray(toolCalls) && toolCalls.every(isText) ? toolCalls : undefined;
    return { parts: parts?.filter(hasText), separate: each !== undefined, tools, usage };
  }
  const { events, end, legible } = streamIn(answer);
  const isWhole = legible && events.every(({ type, content }) => type !== 'content' || isText(content));
  const parts = [''];
  for (const { type, content } of isWhole ? events : [])
    parts.push(type === 'content' ? `${parts.pop()}${content}` : '');
  const names = events.filter(({ type }) => type === 'tool').map(({ name }) => name);
  const tools = legible && names.every(isText) ? names : undefined;
  const error = end?.type === 'error' ? String(end.error) : undefined;
  return { parts: isWhole ? parts.filter(hasText) : undefined, separate: true, tools, usage: end?.usage, error };
}

export const ofEvents = { operation: 'sendMessage', pointer: '#/components/schemas/SseEvent' } as const;

/** Whether a turn was meant to succeed, and did. What else a server streams would only echo another rule's failure. */
const isOrdinary = ({ ok, request: { invalid, about = 'plain' } }: RuleResponse): boolean =>
  ok && !invalid && ['plain', 'stall', 'concurrent'].includes(about);

/** The field that each type of event is there to carry. */
const payloads: Record<string, keyof SseEvent> = { content: 'content', tool: 'name', done: 'usage', error: 'error' };

const complete = rule({
  id: 'elva/streams/events',
  promise: 'Each data line is one event, with what its type calls for: text, a name, usage or an error message.',
  ...ofEvents,
  onAnswer({ verify }, answer) {
    if (!answer.events || !isOrdinary(answer)) return;
    const spread = answer.events.find(({ data }) => data.includes('\n'));
    verify(!spread, 'An event takes several lines.', { received: spread?.data, cause: 'lines' });
    for (const received of streamIn(answer).events) {
      const cause = payloads[received.type];
      if (cause)
        verify(received[cause] !== undefined, `A ${received.type} event has no ${cause}.`, { received, cause });
    }
  },
});

const terminal = rule({
  id: 'elva/streams/one-terminal-event',
  promise: 'Exactly one done or error event ends a stream, and nothing follows it.',
  ...ofEvents,
  onAnswer({ verify }, answer) {
    if (!isOrdinary(answer)) return;
    const { events, end, types: received, legible } = streamIn(answer);
    if (end) verify(end === events.at(-1), `The stream goes on after its ${end.type} event.`, { received });
    else if (answer.events && legible) verify(false, 'The stream ends without done or error.', { received });
  },
});

const newMessage = rule({
  id: 'elva/streams/new-message-after-tool',
  promise: 'new_message stands between a tool run and the next assistant message, and nowhere else.',
  ...ofEvents,
  onAnswer({ verify }, answer) {
    const { events, types, legible } = streamIn(answer);
    let [ranTool, inMessage, interrupted] = [false, false, false];
    let fault: string | undefined;
    for (const { type, content } of events) {
      if (type === 'tool') [ranTool, interrupted] = [true, inMessage];
      if (type === 'new_message') {
        if (!ranTool) fault ??= 'new_message came with no tool run before it.';
        [inMessage, interrupted] = [false, false];
      }
      if (type === 'content' && hasText(content)) {
        if (interrupted) fault ??= 'Text went on after a tool run, with no new_message.';
        [ranTool, inMessage] = [false, true];
      }
    }
    if (answer.events && legible && isOrdinary(answer)) verify(!fault, fault, { received: types });
  },
});

export const streamRules = [complete, terminal, newMessage];

export const joined = rule({
  id: 'elva/turns/messages-joined',
  promise: 'messages has each assistant message of the turn, and message.content is them joined by blank lines.',
  operation: 'sendMessage',
  onAnswer({ verify }, answer) {
    const { full, each, agree } = textsIn(isOrdinary(answer) && isObject(answer.body) ? answer.body : {});
    const both = { expected: each?.join('\n\n'), received: full };
    if (agree !== undefined) verify(agree, 'message.content is not messages joined.', both);
  },
});

const usage = rule({
  id: 'elva/turns/usage-adds-up',
  promise: 'No token count is negative, and the total covers the prompt and the completion.',
  operation: 'sendMessage',
  pointer: '#/components/schemas/Usage',
  severity: 'warning',
  onAnswer({ verify }, answer) {
    const received = isOrdinary(answer) && answer.body ? saidIn(answer).usage : undefined;
    if (!isObject(received)) return;
    const { promptTokens = 0, completionTokens = 0, totalTokens = Number.POSITIVE_INFINITY } = received;
    if ([promptTokens, completionTokens, totalTokens].some((count) => typeof count !== 'number')) return;
    const isSound = Math.min(promptTokens, completionTokens) >= 0 && totalTokens >= promptTokens + completionTokens;
    verify(isSound, 'The token counts do not add up.', { received });
  },
});

const sameConversation = rule({
  id: 'elva/answers/same-conversation',
  promise: 'An answer names the conversation that the request named.',
  pointer: '#/paths',
  perOperation: true,
  onAnswer({ verify, run }, { ok, request, body, events, operation }) {
    const expected = request.path?.conversationId;
    // An id that a person put in the config may be another spelling, which the server resolves to its own.
    if (!ok || typeof expected !== 'string' || !run.made(expected)) return;
    const named = (events ? body : [body]).map((part: unknown) => valueAt(part, ['conversationId']));
    const received = named.find((id: unknown) => typeof id === 'string' && folded(id) !== folded(expected));
    const message = `${operation} answered with another conversationId.`;
    verify(received === undefined, { message, expected, received, operation });
  },
});

const validationDetails = rule({
  id: 'elva/errors/validation-details',
  promise: "A body that breaks the schema is answered with details, in zod's flattened form.",
  pointer: '#/components/schemas/Error',
  onAnswer({ verify }, { status, request, body, operation }) {
    // A body that is no JSON object may be refused by the parser, before any validator sees it.
    if (status !== 400 || !request.invalid || !isObject(request.body) || !isObject(body)) return;
    const [formErrors, fieldErrors] = ['formErrors', 'fieldErrors'].map((key) => valueAt(body, ['details', key]));
    const lists = isObject(fieldErrors) ? [formErrors, ...Object.values(fieldErrors)] : [];
    const message = `${operation} refused an invalid body without saying why in details.`;
    const expected = { formErrors: [], fieldErrors: { '<field>': ['<message>'] } };
    const saysWhy = lists.every(Array.isArray) && lists.flat().length > 0;
    verify(saysWhy, { message, expected, received: body.details, operation });
  },
});

export const turnAnswerRules = [joined, usage, ...streamRules];
export const answerRules = [sameConversation, validationDetails, ...turnAnswerRules];
