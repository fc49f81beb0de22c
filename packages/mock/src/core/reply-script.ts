import { requireDuration, requireKeys, requireText } from './arguments.ts';

export interface ScriptedCall {
  name: string;
  args?: Record<string, unknown>;
}

/** One answer of the agent: it waits, says its text word by word, then fails or calls tools. */
export interface ReplyStep {
  /** Keeps the agent thinking until this settles, so that a test decides when the step goes on. */
  waitFor?: PromiseLike<unknown>;
  /** `Infinity` keeps the agent thinking until the turn is stopped. */
  delayMs?: number;
  text?: string;
  /** Fails the turn with this message. In a stream, that is an error event after `text`. */
  error?: string;
  /** Tools that the server runs, with what each returns. The next step answers their results. */
  toolCalls?: (ScriptedCall & { result?: unknown })[];
}

/** A step of an agent that can also hand calls to the client. */
export interface ActionStep extends ReplyStep {
  /** Ends a generation as `requires_action`, with these calls. */
  requiresAction?: ScriptedCall[];
}

/** What the agent is asked. */
export interface Prompt {
  /** The user's last message. */
  message: string;
  /** All that a model would see, system messages included. */
  messages: { role: 'system' | 'user' | 'assistant' | 'tool'; content: string }[];
}

type Turn<Step> = string | Step | (string | Step)[];

/** One turn of the agent: its text, a step, several steps, or a function that gives any of these. */
export type ReplyScript<Step = ReplyStep> = Turn<Step> | ((prompt: Prompt) => Turn<Step> | Promise<Turn<Step>>);

export const STEP_KEYS: readonly string[] = ['delayMs', 'text', 'error', 'toolCalls', 'waitFor'];

export function stepsOf(turn: Turn<ActionStep>, keys: readonly string[]): ActionStep[] {
  const steps = [turn].flat().map((step) => (typeof step === 'string' ? { text: step } : step));
  if (steps.length === 0) throw new TypeError('A reply has no steps. Give at least one, or "" for no text.');
  steps.forEach((step, index) => {
    checkStep(step, keys);
    if (index < steps.length - 1 && !step.toolCalls?.length) {
      throw new TypeError(
        `Step ${index + 1} of a reply calls no tool, so the turn ends there. Call replyOnce() for each turn.`,
      );
    }
  });
  return steps;
}

function checkStep(step: ActionStep, keys: readonly string[]): void {
  requireKeys('A step of a reply', step, keys);
  const { waitFor, delayMs, text = '', error = '', toolCalls = [], requiresAction = [] } = step;
  if (waitFor !== undefined && typeof waitFor?.then !== 'function') {
    throw new TypeError('waitFor is not a promise. Give one that your test resolves, or use delayMs.');
  }
  requireDuration('delayMs', delayMs);
  requireText("A reply's text", text);
  requireText("A reply's error", error);
  for (const call of [toolCalls, requiresAction].flat()) {
    requireKeys('A tool call', call, ['name', 'args', 'result']);
    requireText("A tool call's name", call.name);
  }
}
