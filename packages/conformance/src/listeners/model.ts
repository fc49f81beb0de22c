import { Arrivals } from './arrivals.ts';
import { type Endpoint, sendJson } from './endpoint.ts';
import { anthropicMessages } from './forms/anthropic.ts';
import { chatCompletions } from './forms/chat-completions.ts';
import { record, string, toSaid } from './forms/chat-form.ts';
import { ollamaChat } from './forms/ollama.ts';
import { responsesForm } from './forms/responses.ts';
import { answerSideCall } from './forms/side-calls.ts';
import type { Completion, Prompt } from './prompt.ts';
import { type ReceivedRequest, weightOf } from './received-request.ts';

/** One scripted reply. `middle` is after the first chunk. */
export interface Reply extends Completion {
  /** Stalls there until `release()`. */
  hold?: 'start' | 'middle';
  /** At the start, answers 500. In the middle, drops the connection. */
  fail?: 'start' | 'middle';
}

export type ScriptedReply = Reply | ((prompt: Prompt) => Reply);

export interface Script {
  prompts: Prompt[];
  /** True as soon as `predicate` holds for the prompts so far, and false after `ms`. It sees `aborted` change. */
  until(predicate: (prompts: Prompt[]) => unknown, ms: number): Promise<boolean>;
  /** Lets held replies go on. Later replies of this script are not held. */
  release(): void;
}

/** A model that answers as OpenAI's, Anthropic's or Ollama's does, whichever way it is asked. */
export interface ModelListener {
  url: string;
  /** One entry for each call in a form that it does not know, such as `POST /v1/complete`. */
  unknownForms: string[];
  /**
   * Answers each request that holds `marker` with the next of `replies`, the last one repeating.
   * History repeats older markers, so the script that was registered last wins.
   */
  script(marker: string, replies: ScriptedReply[]): Script;
}

interface Registered {
  /** As it stands inside a JSON string. */
  marker: string;
  arrivals: Arrivals<Prompt>;
  next(): ScriptedReply;
  released: Promise<void>;
}

const DEFAULT_REPLY: Reply = { text: ['Noted, ', 'thank you.'] };
const MAX_UNKNOWN_FORMS = 10_000;
const KNOWN_FORMS =
  "OpenAI's chat completions, responses and embeddings, Anthropic's messages and Ollama's chat, as JSON";

/** `models` are the names in its model list. It answers to any name. */
export function createModelListener(endpoint: Endpoint, models = ['turnwise']): ModelListener {
  const scripts: Registered[] = [];
  const unknownForms: string[] = [];
  const forms = [chatCompletions, responsesForm(endpoint.closed), anthropicMessages, ollamaChat];

  endpoint.serve(async (request, response) => {
    const side = answerSideCall(request, models);
    if (side) return sendJson(response, ...side);
    const form = request.method === 'POST' && forms.find(({ path }) => path.test(request.path.replace(/\/$/, '')));
    if (!form || request.body === undefined) {
      // A health check or a crawler only reads, and must not pass for the target's way of asking.
      if (request.method === 'POST' && unknownForms.length < MAX_UNKNOWN_FORMS) unknownForms.push(nameForm(request));
      const status = form ? 400 : 404;
      return sendJson(response, status, (form || chatCompletions).error(status, `This model knows ${KNOWN_FORMS}.`));
    }
    const raw = record(request.body);
    const asked = form.read(raw);
    if (typeof asked === 'string') return sendJson(response, 400, form.error(400, asked));
    const prompt: Prompt = { ...asked, model: string(raw.model), raw, headers: request.headers, aborted: false };
    // Written anew, since JSON encoders differ in what they escape. The messages have what the request only refers to.
    const text = JSON.stringify([raw, prompt.messages]);
    const script = scripts.findLast(({ marker }) => text.includes(marker));
    const scripted = script?.next() ?? DEFAULT_REPLY;
    const reply = typeof scripted === 'function' ? scripted(prompt) : scripted;
    script?.arrivals.add(prompt, weightOf(request));

    let dropped = false;
    response.once('close', () => {
      prompt.aborted = !response.writableEnded && !dropped && !endpoint.closed.aborted;
      script?.arrivals.changed();
    });
    if (reply.hold === 'start') await script?.released;
    if (reply.fail === 'start')
      return sendJson(response, 500, form.error(500, 'The model failed, as it was scripted to.'));
    const said = toSaid(reply, prompt);
    // A whole reply is written in two pieces too, so that it has a middle.
    const [first, ...rest] = prompt.stream
      ? form.streamed(said, prompt)
      : ['{', JSON.stringify(form.whole(said, prompt)).slice(1)];
    response.writeHead(200, { 'content-type': prompt.stream ? form.streamType : 'application/json' });
    await new Promise((resolve) => response.write(first, resolve));
    if (reply.hold === 'middle') await script?.released;
    dropped = reply.fail === 'middle';
    if (dropped) return void response.socket?.end();
    for (const piece of rest) response.write(piece);
    response.end();
  });

  return {
    url: endpoint.url,
    unknownForms,
    script(marker, replies) {
      const arrivals = new Arrivals<Prompt>(endpoint.closed);
      let used = 0;
      let release = () => {};
      scripts.push({
        marker: JSON.stringify(marker).slice(1, -1),
        arrivals,
        next: () => replies[used++] ?? replies.at(-1) ?? DEFAULT_REPLY,
        released: new Promise((resolve) => {
          release = resolve;
        }),
      });
      return { prompts: arrivals.entries, until: arrivals.until, release };
    },
  };
}

/** It goes into the report, so it has nothing of the query, which may hold a key. */
function nameForm({ path, body }: ReceivedRequest): string {
  return `POST ${path.slice(0, 100)}${body === undefined ? ' with a body that is not JSON' : ''}`;
}
