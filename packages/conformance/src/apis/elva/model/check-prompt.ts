import { isObject } from '../../../contract/json.ts';
import { inOrder } from '../../../engine/overhear.ts';
import type { Prompt, PromptMessage } from '../../../listeners/prompt.ts';
import { prompt as rules } from '../rules.ts';
import type { ElvaTrial } from '../types.ts';
import type { Conversation, Entry } from './conversation.ts';
import { lines } from './transcript.ts';

const heading = 'CONVERSATION METADATA:';

/** What one turn adds to the prompt. */
export interface Asked {
  mark: string;
  message: string;
  customSystemMessage?: string;
  /** The entries before the turn, unless they are in doubt. */
  earlier?: Entry[];
}

/** Holds a prompt to the model. How the parts are worded around, split or merged is the server's own affair. */
export function checkPrompt(t: ElvaTrial, conversation: Conversation, asked: Asked, { messages }: Prompt): void {
  const { system, metadata, withdrawn } = conversation;
  const received = messages.map(({ role, text }) => `${role}: ${text}`);
  const instructions = messages.filter(({ role }) => role === 'system').map(({ text }) => text);
  const instructs = (text: string): boolean => instructions.some((one) => one.includes(text));
  const lacks = (what: string, expected: unknown) => ({ message: `The prompt lacks ${what}.`, expected, received });

  const latest = messages.findLast(({ role }) => role === 'user')?.text ?? '';
  const copies = received.join('\n').split(asked.mark).length - 1;
  t.check(rules.message, latest.includes(asked.message) && copies === 1, {
    message: copies > 1 ? 'The prompt has the new message twice.' : "The user's last message is not the new one.",
    expected: asked.message,
    received,
  });

  const own = t.tenant().listenerAgentPrompt;
  if (own) t.check(rules.agentPrompt, instructs(own), lacks("the agent's own prompt", own));
  // One that is there but altered was stored, whichever write gave it, and the turn's own would be altered alike.
  const altered = system && instructs(system.mark) && !instructs(system.value);
  if (system) {
    const rule = altered ? rules.systemMessage : system.rule;
    t.check(rule, instructs(system.value), lacks("the conversation's system message", system.value));
  }
  const extra = asked.customSystemMessage;
  if (extra && altered) t.passOver(rules.turnMessage);
  else if (extra) t.check(rules.turnMessage, instructs(extra), lacks("the turn's system message", extra));
  if (metadata) {
    const block = instructions.find((text) => text.includes(heading) && text.includes(metadata.mark));
    const readable = block && `${block} ${unescaped(block)}`;
    const whole = readable !== undefined && wordsOf(metadata.value).every((word) => readable.includes(word));
    const rule = received.join().includes(metadata.mark) ? rules.metadata : metadata.rule;
    t.check(rule, whole, lacks(`a system message with ${heading} and all of the metadata`, metadata.value));
  }
  for (const { rule, operation, mark, what } of withdrawn) {
    t.check(rule, !received.join().includes(mark), { message: `The prompt has ${what}.`, operation, received });
  }
  if (asked.earlier) checkHistory(t, asked.earlier, messages, received);
}

function checkHistory(t: ElvaTrial, earlier: Entry[], messages: PromptMessage[], received: string[]): void {
  const placed: string[] = [];
  let inRole = true;
  for (const { role, parts, mark, username } of earlier) {
    const text = mark ?? parts[0] ?? '';
    const holders = messages.filter((message) => message.text.includes(text));
    if (role === 'admin') {
      const label = `[ADMIN MESSAGE - ${username}]`;
      const before = holders.flatMap((holder) => holder.text.split(text).slice(0, -1));
      t.check(rules.admin, before.length === 1 && before.every((start) => start.trimEnd().endsWith(label)), {
        message: 'The prompt does not have the manual message once, under its label.',
        expected: `${label} ${text}`,
        received,
      });
      // A server may gather admin messages among its system messages.
      if (holders.some((holder) => holder.role !== 'system')) placed.push(text);
    } else {
      inRole &&= holders.length === 1 && holders[0]?.role === role;
      placed.push(text);
    }
  }
  const dialogue = messages.flatMap(({ role, text }) => (role === 'system' ? [] : [text])).join('\n');
  t.check(rules.history, inRole && inOrder(dialogue, placed), {
    message: 'The prompt does not have the earlier messages once each, in order and in their roles.',
    expected: lines(earlier),
    received,
  });
}

/** The words of a value's keys, texts and numbers. They survive JSON, YAML and a plain list alike. */
function wordsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(wordsOf);
  if (isObject(value)) return Object.entries(value).flatMap((pair) => (isHollow(pair[1]) ? [] : wordsOf(pair)));
  // Languages differ in how they write a very large or a very small number.
  const isPlainNumber =
    typeof value === 'number' && (value === 0 || (Math.abs(value) >= 0.001 && Math.abs(value) < 1e6));
  if (typeof value !== 'string' && !isPlainNumber) return [];
  return String(value).match(/[\p{L}\p{N}_]+/gu) ?? [];
}

/** A plain list has no line for what holds nothing. */
const isHollow = (value: unknown): boolean => typeof value === 'object' && Object.values(value ?? {}).every(isHollow);

const unescaped = (text: string): string =>
  text.replace(/\\u([0-9a-f]{4})/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
