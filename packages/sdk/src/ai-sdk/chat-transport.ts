import type { ChatTransport, UIMessage } from 'ai';
import type { BaseConversation, Conversation, SendOptions } from '../conversation/types.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { toChunks } from './to-chunks.ts';

type Chat = BaseConversation & Partial<Pick<Conversation, 'retry'>>;

interface Question {
  id: string;
  text: string;
}

/** What each conversation was asked, oldest first. A component may make a new transport each time it renders. */
const askedOf = new WeakMap<Chat, Question[]>();

/**
 * A transport for `useChat`, over a conversation or the promise of one. Only the newest message is sent, since the
 * vendor keeps the history. What a vendor cannot do, such as changing an earlier message, is the chat's `error`.
 */
export function chatTransport<Message extends UIMessage = UIMessage>(
  conversation: Chat | Promise<Chat>,
): ChatTransport<Message> {
  return {
    async sendMessages({ trigger, messageId, messages, abortSignal: signal, headers, body }) {
      const chat = await conversation;
      const question = readQuestion(messages.at(-1));
      const options = { signal, headers, body } as SendOptions;
      const asked = askedOf.get(chat) ?? [];
      askedOf.set(chat, asked);

      const mayRepeat = trigger === 'regenerate-message' || messageId !== undefined;
      if (!mayRepeat || !(await isRepeat(chat, question, asked, trigger === 'submit-message', signal))) {
        asked.push(question);
        return toChunks(await chat.send(question.text, options), signal);
      }
      if (!chat.retry) throw new TurnwiseError('This conversation cannot retry. Send a new message.');
      return toChunks(await chat.retry(options), signal);
    },
    // No vendor can replay a reply that is under way.
    reconnectToStream: async () => null,
  };
}

function readQuestion(message: UIMessage | undefined): Question {
  if (message?.role !== 'user') {
    throw new TurnwiseError(
      "The last message is not the user's. A tool's output cannot be sent this way: hand it in with client.request().",
    );
  }
  const texts = message.parts.map((part) => {
    if (part.type === 'text') return part.text;
    throw new TurnwiseError(`A conversation takes only text, and the message has a ${part.type} part. Remove it.`);
  });
  return { id: message.id, text: texts.join('\n\n') };
}

/** Whether the question is the last that was asked, or was never asked. Throws for one that would change history. */
async function isRepeat(
  chat: Chat,
  { id, text }: Question,
  asked: Question[],
  mayBeEdited: boolean,
  signal: AbortSignal | undefined,
): Promise<boolean> {
  const isLast = (known: Question | undefined) => known?.id === id && known.text === text;
  if (isLast(asked.at(-1))) return true;

  const stored = (await chat.messages({ signal })).filter(({ role }) => role === 'user');
  // An app that keeps the messages itself has ids of its own.
  const match = stored.find((known) => known.id === id) ?? stored.findLast((known) => known.text === text);
  const wasAsked = asked.some((known) => known.id === id);
  if (!wasAsked && match && match === stored.at(-1) && match.text === text) return true;
  if (!wasAsked && !match && !(mayBeEdited && stored.length > 0)) return false;
  throw new TurnwiseError('A message cannot be changed, and only the last can be retried. Send a new message.');
}
