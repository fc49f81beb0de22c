import type { TurnMessage } from '../../agent/run-turn.ts';
import type { Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { conversationLock } from './conversations.ts';
import { type Draft, draftFromReply } from './drafts.ts';
import { messages, type Turn, type TurnRef, turns } from './records.ts';
import { endTurn } from './turns.ts';

const SHOW_TEXT_AFTER_MS = 200;

/** Stores the answer to an active turn as it is made. Once the turn has ended, in any process, it stores nothing. */
export class ReplyWriter {
  readonly #ports: Ports;
  readonly #turn: TurnRef;
  #text = '';
  /** The message that is growing, once it has been shown. Its later states keep its ids. */
  #shown: Draft | undefined;
  #cancelShowing: (() => void) | undefined;

  constructor(ports: Ports, turn: TurnRef) {
    this.#ports = ports;
    this.#turn = turn;
  }

  /** Takes over the growing message of an earlier run, which is about to be said again. */
  continueWith(begun: Draft): void {
    this.#shown = begun;
  }

  addText(text: string): void {
    this.#text += text;
    this.#cancelShowing ??= this.#ports.clock.after(SHOW_TEXT_AFTER_MS, () => this.showText());
  }

  /** Stores the text so far as a message that is `streaming`, if it is more than has been shown. */
  showText(): void {
    this.close();
    if (this.#text.length <= (this.#shown?.segments[0]?.text?.length ?? 0)) return;
    const growing: Draft = { ...this.#draft({ role: 'assistant', content: this.#text }), status: 'streaming' };
    this.#shown = growing;
    this.#whileActive((db, turn) => store(db, turn, growing)).catch((err) =>
      this.#ports.log.warn({ err }, 'The start of a reply could not be stored.'),
    );
  }

  /** Stores a message that more will follow. Resolves to whether the turn is still active. */
  addMessage(message: TurnMessage): Promise<boolean> {
    const draft = this.#take(message);
    return this.#whileActive((db, turn) => store(db, turn, draft));
  }

  /** Ends the turn, together with its last message if that is not stored yet. */
  async complete(last?: TurnMessage): Promise<void> {
    const draft = last && this.#take(last);
    await this.#whileActive(async (db, turn) =>
      endTurn(db, this.#ports, draft ? await store(db, turn, draft) : turn, 'completed'),
    );
  }

  /** Ends the turn with a failed message, even an empty one, so that a client who polls the history learns of it. */
  async fail(failure?: string): Promise<void> {
    const draft: Draft = { ...this.#take({ role: 'assistant', content: this.#text }), status: 'failed' };
    await this.#whileActive(async (db, turn) => {
      const last = await db.message(messages, turn.replyIds.at(-1) ?? draft.id);
      const leftByEarlierRun = last?.status === 'streaming' && last.id !== draft.id;
      await endTurn(
        db,
        this.#ports,
        { ...(leftByEarlierRun ? turn : await store(db, turn, draft)), failure },
        'failed',
      );
    });
  }

  /** Frees its timer. */
  close(): void {
    this.#cancelShowing?.();
    this.#cancelShowing = undefined;
  }

  #draft(message: TurnMessage): Draft {
    const draft = draftFromReply(this.#ports, message);
    if (!this.#shown) return draft;
    const { id, createdAt, contents: shown } = this.#shown;
    const contents = draft.contents.map((block, index) => ({ ...block, id: shown[index]?.id ?? block.id }));
    return { ...draft, id, createdAt, contents };
  }

  #take(message: TurnMessage): Draft {
    const draft = this.#draft(message);
    this.close();
    this.#text = '';
    this.#shown = undefined;
    return draft;
  }

  #whileActive(change: (db: Writer, turn: Turn) => Promise<unknown>): Promise<boolean> {
    return this.#ports.store.write(conversationLock(this.#turn.conversationId), async (db) => {
      const turn = await db.get(turns, this.#turn.id);
      if (turn?.status !== 'active') return false;
      await change(db, turn);
      return true;
    });
  }
}

async function store(db: Writer, turn: Turn, draft: Draft): Promise<Turn> {
  const message = { ...draft, turnId: turn.id };
  const earlier = await db.message(messages, message.id);
  if (earlier) {
    // Transactions may overtake each other, and a finished message must not go back to its start.
    if (earlier.status === 'streaming') await db.replaceMessage(messages, message);
    return turn;
  }
  await db.addMessage(messages, turn.conversationId, message);
  const longer = { ...turn, replyIds: [...turn.replyIds, message.id] };
  await db.put(turns, longer);
  return longer;
}
