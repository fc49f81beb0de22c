import { isObject, type Prompt } from '../../packs/authoring.ts';
import { inOrder } from '../overhear.ts';
import { type Context, type Conversation, type Entry, rule } from './conversation.ts';
import { lines } from './history.ts';

const promising = (id: string, promise: string) => rule({ id, promise, operation: 'sendMessage' });
const heading = 'CONVERSATION METADATA:';

export const promptRules = {
  message: promising(
    'elva/prompt/message',
    "The model gets the new message once, as the user's and as it was written.",
  ),
  history: promising('elva/prompt/history', 'The model gets the stored history, in order and with its roles.'),
  agent: promising(
    'elva/prompt/agent-prompt-kept',
    "The agent's own prompt reaches the model on every turn, whatever is added to it.",
  ),
  system: promising(
    'elva/prompt/conversation-system-message',
    "The conversation's system message reaches the model on every turn.",
  ),
  turn: promising(
    'elva/prompt/turn-system-message',
    "A turn's system message reaches the model on that turn, and on no later one.",
  ),
  metadata: promising(
    'elva/prompt/metadata',
    `Metadata reaches the model on every turn, in a system message headed "${heading}".`,
  ),
  admin: promising(
    'elva/prompt/admin-messages',
    'The model gets each manual message as "[ADMIN MESSAGE - <username>] …".',
  ),
};

/** What one turn adds to the prompt, and the entries before it unless they are in doubt. */
type Asked = { mark: string; message: string; customSystemMessage?: string; earlier?: Entry[] };

export const linesOf = ({ messages }: Prompt): string[] => messages.map(({ role, text }) => `${role}: ${text}`);

/** Holds a prompt to the model. How the parts are worded around, split or merged is the server's own affair. */
export function checkPrompt(t: Context, it: Conversation, asked: Asked, prompt: Prompt): void {
  const { system, metadata, withdrawn } = it;
  const received = linesOf(prompt);
  const whole = received.join('\n');
  const instructions = prompt.messages.filter(({ role }) => role === 'system').map(({ text }) => text);
  const instructs = (text: string): boolean => instructions.some((one) => one.includes(text));
  const lacks = (what: string, expected: unknown) => ({ message: `The prompt lacks ${what}.`, expected, received });

  const latest = prompt.messages.findLast(({ role }) => role === 'user')?.text ?? '';
  const copies = whole.split(asked.mark).length - 1;
  const message = copies > 1 ? 'The prompt has the new message twice.' : "The user's last message is not the new one.";
  const expected = asked.message;
  t.verify(latest.includes(expected) && copies === 1, promptRules.message, { message, expected, received });

  const own = t.tenant().listenerAgentPrompt;
  if (own) t.verify(instructs(own), promptRules.agent, lacks("the agent's own prompt", own));
  // One that is there but altered was stored, whichever write gave it, and the turn's own would be altered alike.
  const isAltered = system && instructs(system.mark) && !instructs(system.value);
  if (system) {
    const rule = isAltered ? promptRules.system : system.rule;
    t.verify(instructs(system.value), { rule }, lacks("the conversation's system message", system.value));
  }
  const extra = asked.customSystemMessage;
  if (extra && isAltered) t.passOver(promptRules.turn);
  else if (extra) t.verify(instructs(extra), promptRules.turn, lacks("the turn's system message", extra));
  if (metadata) {
    const block = instructions.find((text) => text.includes(heading) && text.includes(metadata.mark)) ?? '';
    const readable = `${block} ${unescaped(block)}`;
    const isWhole = block !== '' && wordsOf(metadata.value).every((word) => readable.includes(word));
    const rule = whole.includes(metadata.mark) ? promptRules.metadata : metadata.rule;
    t.verify(isWhole, { rule }, lacks(`a system message with ${heading} and all of the metadata`, metadata.value));
  }
  for (const { rule, operation, mark, what } of withdrawn)
    t.verify(!whole.includes(mark), `The prompt has ${what}.`, { rule, operation, received });
  if (asked.earlier) checkEarlier(t, asked.earlier, prompt);
}

function checkEarlier(t: Context, earlier: Entry[], prompt: Prompt): void {
  const received = linesOf(prompt);
  const placed: string[] = [];
  let inRole = true;
  for (const { role, parts, mark: text = parts[0] ?? '', username } of earlier) {
    const holders = prompt.messages.filter((message) => message.text.includes(text));
    // A server may gather admin messages among its system messages.
    if (role !== 'admin' || holders.some((holder) => holder.role !== 'system')) placed.push(text);
    if (role === 'admin') {
      const label = `[ADMIN MESSAGE - ${username}]`;
      const [start, ...others] = holders.flatMap((holder) => holder.text.split(text).slice(0, -1));
      const isLabelled = others.length === 0 && start?.trimEnd().endsWith(label) === true;
      const message = 'The prompt does not have the manual message once, under its label.';
      t.verify(isLabelled, promptRules.admin, { message, expected: `${label} ${text}`, received });
    } else inRole &&= holders.length === 1 && holders[0]?.role === role;
  }
  const dialogue = prompt.messages.flatMap(({ role, text }) => (role === 'system' ? [] : [text])).join('\n');
  const message = 'The prompt does not have the earlier messages once each, in order and in their roles.';
  t.verify(inRole && inOrder(dialogue, placed), promptRules.history, { message, expected: lines(earlier), received });
}

/** The words of a value's keys, texts and numbers. They survive JSON, YAML and a plain list alike. */
function wordsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(wordsOf);
  if (isObject(value)) return Object.entries(value).flatMap((pair) => (isHollow(pair[1]) ? [] : wordsOf(pair)));
  // Languages differ in how they write a very large or a very small number.
  const isPlain = typeof value === 'number' && (value === 0 || (Math.abs(value) >= 0.001 && Math.abs(value) < 1e6));
  return typeof value === 'string' || isPlain ? (String(value).match(/[\p{L}\p{N}_]+/gu) ?? []) : [];
}

/** A plain list has no line for what holds nothing. */
const isHollow = (value: unknown): boolean => typeof value === 'object' && Object.values(value ?? {}).every(isHollow);

const unescaped = (text: string): string =>
  text.replace(/\\u([0-9a-f]{4})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
