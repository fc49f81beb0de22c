import {
  createScriptedModel,
  type Model,
  type ModelEvent,
  type ModelRequest,
  type Ports,
  playStep,
  type Tool,
  type ToolCall,
} from '@turnwise/domain';
import { Plans } from './plans.ts';
import { type ActionStep, type Prompt, type ReplyScript, stepsOf } from './reply-script.ts';

type Script = (prompt: Prompt) => Promise<ActionStep[]>;

const TURN = 'turn';

/** The model behind every agent of a mock. Without a script, it answers as the reference server's does. */
export class ScriptedAgent implements Model {
  readonly #ports: Pick<Ports, 'clock' | 'ids'>;
  readonly #scripts = new Plans<Script>();
  /** By call id: the tool that takes the call, and the steps of its turn that are still to come. */
  readonly #calls = new Map<string, { tool: Tool; rest: ActionStep[] }>();

  constructor(ports: Pick<Ports, 'clock' | 'ids'>) {
    this.#ports = ports;
  }

  once(script: ReplyScript<ActionStep>, keys: readonly string[]): void {
    this.#scripts.once(TURN, compile(script, keys));
  }

  always(script: ReplyScript<ActionStep>, keys: readonly string[]): () => void {
    return this.#scripts.always(TURN, compile(script, keys));
  }

  standInFor({ id }: ToolCall): Tool | undefined {
    return this.#calls.get(id)?.tool;
  }

  async *answer(request: ModelRequest): AsyncGenerator<ModelEvent> {
    const [step, ...rest] = await this.#stepsFor(request);
    if (!step) return yield* createScriptedModel(this.#ports).answer(request);

    if (step.waitFor) await settled(step.waitFor, request.signal);
    const { toolCalls = [], requiresAction = [] } = step;
    let index = 0;
    for await (const event of playStep(
      this.#ports,
      { ...step, toolCalls: [...toolCalls, ...requiresAction] },
      request,
    )) {
      if (event.type === 'tool_call') {
        const { id, name } = event.call;
        const scripted = toolCalls[index++];
        this.#calls.set(id, { tool: scripted ? { name, run: async () => asText(scripted.result) } : { name }, rest });
      }
      yield event;
    }
  }

  async #stepsFor({ messages }: ModelRequest): Promise<ActionStep[]> {
    const last = messages.at(-1);
    if (last?.role === 'tool') return this.#calls.get(last.callId)?.rest ?? [];
    const message = messages.findLast(({ role }) => role === 'user')?.content ?? '';
    return (await this.#scripts.take(TURN)?.({ message, messages })) ?? [];
  }
}

/** A script that is no function is checked at once, so that the error points at the test's own line. */
function compile(script: ReplyScript<ActionStep>, keys: readonly string[]): Script {
  if (typeof script === 'function') return async (prompt) => stepsOf(await script(prompt), keys);
  const steps = stepsOf(script, keys);
  return async () => steps;
}

/** Resolves when `promise` settles or the turn is stopped. The step itself then sees which it was. */
function settled(promise: PromiseLike<unknown>, signal: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    if (signal.aborted) resolve(undefined);
    signal.addEventListener('abort', resolve, { once: true });
    promise.then(resolve, resolve);
  });
}

const asText = (result: unknown = { ok: true }): string =>
  typeof result === 'string' ? result : JSON.stringify(result);
