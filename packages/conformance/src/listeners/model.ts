import type { ServerResponse } from 'node:http';
import { type Completion, encodeCompletion } from './completion.ts';
import { type Endpoint, sendJson } from './endpoint.ts';
import { Journal } from './journal.ts';
import { type Prompt, readPrompt } from './prompt.ts';
import { weightOf } from './received-request.ts';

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

/** An OpenAI-compatible model, whose base URL is `url` plus `/v1`. */
export interface ModelListener {
  url: string;
  /** The calls that it could not answer because it does not know their form, such as `POST /v1/complete`. */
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
  journal: Journal<Prompt>;
  next(): ScriptedReply;
  released: Promise<void>;
}

const DEFAULT_REPLY: Reply = { text: ['Noted, ', 'thank you.'] };

export function createModelListener(endpoint: Endpoint): ModelListener {
  const scripts: Registered[] = [];
  const unknownForms: string[] = [];

  endpoint.serve(async (request, response) => {
    if (request.method !== 'POST' || !/\/chat\/completions\/?$/.test(request.path)) {
      const form = `${request.method} ${request.path.slice(0, 100)}`;
      if (request.method === 'POST' && unknownForms.length < 10 && !unknownForms.includes(form))
        unknownForms.push(form);
      return sendError(response, 404, 'This model answers POST /v1/chat/completions only.');
    }
    if (request.body === undefined) return sendError(response, 400, 'The body must be JSON.');
    const prompt = readPrompt(request);
    // Written anew, since JSON encoders differ in what they escape.
    const text = JSON.stringify(request.body);
    const script = scripts.findLast(({ marker }) => text.includes(marker));
    const scripted = script?.next() ?? DEFAULT_REPLY;
    const reply = typeof scripted === 'function' ? scripted(prompt) : scripted;
    script?.journal.add(prompt, weightOf(request));

    let dropped = false;
    response.once('close', () => {
      prompt.aborted = !response.writableEnded && !dropped && !endpoint.closed.aborted;
      script?.journal.changed();
    });
    if (reply.hold === 'start') await script?.released;
    if (reply.fail === 'start') return sendError(response, 500, 'The model failed, as it was scripted to.');
    const [first, ...rest] = encodeCompletion(reply, prompt);
    response.writeHead(200, { 'content-type': prompt.stream ? 'text/event-stream' : 'application/json' });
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
      const journal = new Journal<Prompt>(endpoint.closed);
      let used = 0;
      let release = () => {};
      scripts.push({
        marker: JSON.stringify(marker).slice(1, -1),
        journal,
        next: () => replies[used++] ?? replies.at(-1) ?? DEFAULT_REPLY,
        released: new Promise((resolve) => {
          release = resolve;
        }),
      });
      return { prompts: journal.entries, until: journal.until, release };
    },
  };
}

function sendError(response: ServerResponse, status: number, message: string): void {
  sendJson(response, status, { error: { message, type: status < 500 ? 'invalid_request_error' : 'server_error' } });
}
