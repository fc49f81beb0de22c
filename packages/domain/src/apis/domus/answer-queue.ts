import { runTurn } from '../../agent/run-turn.ts';
import type { JobContext, Queue } from '../../jobs/queue.ts';
import { deadline } from '../../ports/clock.ts';
import { ModelError } from '../../ports/model.ts';
import { type Reader, StoreUnavailableError } from '../../ports/store.ts';
import { atMost, watch } from '../../store/watch.ts';
import { conversationLock } from './conversations.ts';
import { paced } from './pace.ts';
import { prepareTurn } from './prompt.ts';
import { conversations, families, messages, type TurnRef, turns } from './records.ts';
import { ReplyWriter } from './reply-writer.ts';
import { endOf } from './turns.ts';

// Neither is scaled with time: the first is for a client on a busy machine, and the second for a real model.
const STREAM_PAUSE_MS = 1500;
const TURN_LIMIT_MS = 300_000;
const MAX_ATTEMPTS = 3;
const STORE_RETRY_MS = 1000;

export interface AnswerJob {
  turn: TurnRef;
  timezone: string;
  streamed: boolean;
}

/** Answers turns. A blocking send waits for its job, so that both modes can be interrupted and survive a crash alike. */
export const answerQueue: Queue<AnswerJob> = {
  name: 'domus/answers',
  concurrency: 2048,
  async run(job, context) {
    const writer = new ReplyWriter(context, job.turn);
    try {
      await answerUntilEnded(job, context, writer).catch((error) => {
        if (context.signal.aborted || error instanceof StoreUnavailableError) throw error;
        const expected = error instanceof ModelError;
        const fields = { err: error, api: 'domus', ...(expected && { provider: error.detail }) };
        context.log[expected ? 'warn' : 'error'](fields, 'A turn failed.');
        return writer.fail(expected ? error.message : undefined);
      });
      return undefined;
    } catch (error) {
      // The queue gives up on a job that keeps throwing, which would leave the turn active.
      if (error instanceof StoreUnavailableError) return { retryInMs: STORE_RETRY_MS };
      throw error;
    } finally {
      writer.close();
    }
  },
};

/** Stops the model and the tools as soon as the turn is interrupted. */
async function answerUntilEnded(job: AnswerJob, context: JobContext, writer: ReplyWriter): Promise<void> {
  const tooLong = () => new ModelError(`The model did not finish within ${TURN_LIMIT_MS / 1000} seconds.`);
  const limit = deadline(context.clock, TURN_LIMIT_MS, tooLong, context.signal);
  try {
    await Promise.race([answer(job, context, writer, limit.signal), endOf(context, job.turn, limit.signal)]);
  } finally {
    limit.end();
  }
}

async function answer(job: AnswerJob, context: JobContext, writer: ReplyWriter, signal: AbortSignal): Promise<void> {
  const work = await prepare(job, context);
  if (!work) return;
  if (work.begun) writer.continueWith(work.begun);

  const events = runTurn(context, { ...work.turn, signal });
  const isPaced = job.streamed && work.turn.engine.kind === 'scripted' && work.streamPauseMs > 0;
  const wait = (ms: number) => {
    writer.showText();
    return pause({ ...context, signal }, job.turn, ms);
  };
  for await (const event of isPaced ? paced(events, work.streamPauseMs, wait) : events) {
    if (event.type === 'text') writer.addText(event.text);
    if (event.type !== 'message') continue;
    const { message } = event;
    if (message.role === 'assistant' && !message.toolCalls) return writer.complete(message);
    if (!(await writer.addMessage(message))) return;
  }
  await writer.complete();
}

/** What an active turn needs. `begun` is the growing message that an earlier run left behind. */
async function prepare(job: AnswerJob, context: JobContext) {
  const found = await context.store.read(async (db) => {
    const active = await db.get(turns, job.turn.id);
    const conversation = await db.get(conversations, job.turn.conversationId);
    if (active?.status !== 'active' || !conversation) return undefined;
    const [firstId] = active.replyIds;
    const begun = firstId === undefined ? undefined : await db.message(messages, firstId);
    return { active, conversation, begun, family: await db.get(families, conversation.tenantId) };
  });
  if (!found) return undefined;
  const { active, conversation, begun, family: { streamPauseMs = STREAM_PAUSE_MS } = {} } = found;
  const turn = await prepareTurn(context, conversation, { timezone: job.timezone, sequence: active.sequence });

  // A tool's call is stored before it runs, so starting again only while no message is whole never runs a tool twice.
  // Only the scripted engine says the same words again, so only its text can go on where a client saw it stop.
  const canRepeat = !begun || (begun.status === 'streaming' && turn.engine.kind === 'scripted');
  if (!canRepeat || context.attempt > MAX_ATTEMPTS) throw new ModelError('The answer was cut short.');
  return { streamPauseMs, turn, begun };
}

/** A pause ends early for the next message, so that the pauses of several turns do not add up. */
async function pause(context: JobContext, { id, conversationId }: TurnRef, ms: number): Promise<void> {
  const awaited = async (db: Reader) => (await db.get(turns, id))?.awaited;
  await atMost(context, ms, (signal) => watch(context, conversationLock(conversationId), awaited, signal));
}
