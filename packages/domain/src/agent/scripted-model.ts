import { sleep } from '../ports/clock.ts';
import {
  type Model,
  ModelError,
  type ModelEvent,
  type ModelRequest,
  type PromptMessage,
  type ScriptStep,
} from '../ports/model.ts';
import type { Ports } from '../services.ts';

const ECHO_LENGTH = 200;

/** The built-in engine. It is no language model: it follows the provider's script, or else repeats what it was told. */
export function createScriptedModel(ports: Pick<Ports, 'clock' | 'ids'>): Model {
  return { answer: (request) => playStep(ports, stepFor(request), request) };
}

/** Plays one step as a model's answer: word by word, with one token counted for each word. */
export async function* playStep(
  { clock, ids }: Pick<Ports, 'clock' | 'ids'>,
  step: ScriptStep,
  { messages, tools, signal }: ModelRequest,
): AsyncGenerator<ModelEvent> {
  await sleep(clock, step.delayMs ?? 0, signal);
  const words = step.text?.match(/\s*\S+|\s+/g) ?? [];
  for (const text of words) {
    signal.throwIfAborted();
    yield { type: 'text', text };
  }
  if (step.error !== undefined) throw new ModelError(step.error);
  for (const { name, args = {} } of step.toolCalls ?? []) {
    // An API may put a prefix before a tool's name, which a script cannot know.
    const offer = tools.find((tool) => tool.name === name) ?? tools.find((tool) => tool.name.endsWith(`_${name}`));
    yield { type: 'tool_call', call: { id: `call_${ids.alphanumeric(16)}`, name: offer?.name ?? name, args } };
  }
  const promptTokens = messages.reduce((sum, { content }) => sum + countWords(content), 0);
  yield { type: 'usage', usage: { promptTokens, completionTokens: words.length } };
}

/** A list of a long prompt's words would take many times its memory. */
function countWords(text: string): number {
  const word = /\S+/g;
  let count = 0;
  while (word.test(text)) count++;
  return count;
}

function stepFor({ engine, messages }: ModelRequest): ScriptStep {
  const lastUser = messages.findLastIndex(({ role }) => role === 'user');
  const said = messages[lastUser]?.content ?? '';
  const stepsTaken = messages.slice(lastUser + 1).filter((message) => 'toolCalls' in message).length;
  const script = engine.kind === 'scripted' ? engine.script : undefined;
  const steps = script?.find(({ when = '' }) => said.includes(when))?.steps ?? requestedCall(said);
  return steps[stepsTaken] ?? { text: echo(said, messages.at(-1)) };
}

/** `/call NAME {"a":1}` as a message calls a tool with no script. */
function requestedCall(said: string): ScriptStep[] {
  const [, name, json = '{}'] = /^\/call (\S+)(?: (\{.*\}))?$/.exec(said.split('\n', 1)[0] ?? '') ?? [];
  if (!name) return [];
  try {
    return [{ text: `Calling ${name}.`, toolCalls: [{ name, args: JSON.parse(json) }] }];
  } catch {
    return [{ text: `The arguments for ${name} are not JSON.` }];
  }
}

function echo(said: string, last: PromptMessage | undefined): string {
  const start = (text: string) => [...text.slice(0, 2 * ECHO_LENGTH)].slice(0, ECHO_LENGTH).join('').trim();
  if (last?.role === 'tool') return `The tool answered: ${start(last.content)}`.trim();
  return said.trim() === '' ? 'Hello! How can I help?' : `You said: ${start(said)}`.trim();
}
