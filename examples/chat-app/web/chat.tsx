import { useChat } from '@ai-sdk/react';
import { chatTransport } from '@turnwise/sdk/ai-sdk';
import type { Conversation } from '@turnwise/sdk/conversation';
import type { UIMessage } from 'ai';
import { type SubmitEvent, useState } from 'react';
import { Message } from './message.tsx';

export function Chat({ conversation, earlier }: { conversation: Conversation; earlier: UIMessage[] }) {
  const { messages, status, error, sendMessage, stop, regenerate } = useChat({
    transport: chatTransport(conversation),
    messages: earlier,
  });
  const [draft, setDraft] = useState('');
  const isBusy = status === 'submitted' || status === 'streaming';

  function send(event: SubmitEvent) {
    event.preventDefault();
    if (isBusy || !draft.trim()) return;
    void sendMessage({ text: draft });
    setDraft('');
  }

  return (
    <>
      <header>
        <h1>Harbour Books</h1>
        <p>Ask about an order, or for something to read.</p>
      </header>
      <div className="scroller">
        <div role="log" aria-label="Messages" aria-busy={isBusy}>
          {messages.map((message) => (
            <Message key={message.id} message={message} />
          ))}
        </div>
      </div>
      {error && (
        <div role="alert">
          <span>{error.message}</span>
          <button type="button" onClick={() => regenerate()}>
            Try again
          </button>
        </div>
      )}
      <form onSubmit={send}>
        <input
          aria-label="Message"
          placeholder="Write a message"
          autoComplete="off"
          value={draft}
          onChange={(event) => setDraft(event.target.value)}
        />
        {isBusy ? (
          <button key="stop" type="button" onClick={stop}>
            Stop
          </button>
        ) : (
          <button key="send" type="submit" disabled={!draft.trim()}>
            Send
          </button>
        )}
      </form>
    </>
  );
}
