import { ApiError, ConnectionError, StreamError } from '@turnwise/sdk';
import type { Elva } from '@turnwise/sdk/elva';

export interface ChatOptions {
  elva: Elva;
  agentId: string;
  /** A conversation to go on with. Without it, the first message starts one. */
  conversationId?: string;
}

const TEMPLATE = `
  <header><h1>Harbour Books</h1><p>Our assistant answers day and night.</p></header>
  <div role="log" aria-label="Messages"></div>
  <div role="alert" hidden><span></span><button type="button">Try again</button></div>
  <form>
    <input aria-label="Message" placeholder="Write a message" autocomplete="off">
    <button type="submit">Send</button>
  </form>`;

/** Shows a chat with an Elva agent in `root`. It knows nothing of the mock. */
export async function mountChat(root: HTMLElement, { elva, agentId, conversationId }: ChatOptions): Promise<void> {
  root.innerHTML = TEMPLATE;
  const find = <T extends HTMLElement>(selector: string) => root.querySelector(selector) as T;
  const [log, alert, input] = [find('[role=log]'), find('[role=alert]'), find<HTMLInputElement>('input')];
  const sendButton = find<HTMLButtonElement>('[type=submit]');

  function show(role: string, text: string): HTMLElement {
    const bubble = log.appendChild(document.createElement('p'));
    bubble.className = role === 'user' ? 'user' : 'assistant';
    bubble.textContent = text;
    log.scrollTop = log.scrollHeight;
    return bubble;
  }

  /** Runs `work`. If it fails, says why and offers to run it again. */
  async function attempt(work: () => Promise<void>): Promise<void> {
    alert.hidden = true;
    sendButton.disabled = true;
    try {
      await work();
    } catch (error) {
      find('[role=alert] span').textContent = explain(error);
      find('[role=alert] button').onclick = () => attempt(work);
      alert.hidden = false;
    } finally {
      sendButton.disabled = false;
      log.scrollTop = log.scrollHeight;
    }
  }

  async function streamReply(message: string): Promise<void> {
    log.querySelector('.unfinished')?.remove();
    const bubble = show('assistant', '');
    bubble.setAttribute('aria-busy', 'true');
    try {
      conversationId ??= (await elva.createConversation({ body: { agentId } })).conversationId;
      for await (const event of await elva.streamMessage({ path: { conversationId }, body: { message } })) {
        if (event.type === 'content') bubble.textContent += event.content;
        if (event.type === 'new_message' && bubble.textContent) bubble.textContent += '\n\n';
        log.scrollTop = log.scrollHeight;
      }
    } catch (error) {
      if (bubble.textContent) bubble.classList.add('unfinished');
      else bubble.remove();
      throw error;
    } finally {
      bubble.removeAttribute('aria-busy');
    }
  }

  find('form').onsubmit = (event) => {
    event.preventDefault();
    const message = input.value.trim();
    if (message === '' || sendButton.disabled) return;
    input.value = '';
    show('user', message);
    void attempt(() => streamReply(message));
  };

  await attempt(async () => {
    if (conversationId === undefined) return;
    const { messages } = await elva.getConversation({ path: { conversationId } });
    for (const { role, content } of messages) show(role, content);
  });
}

function explain(error: unknown): string {
  if (error instanceof StreamError) return 'The reply broke off.';
  if (error instanceof ConnectionError) return 'We could not be reached. Check your connection.';
  if (error instanceof ApiError && error.status === 402) return 'Our assistant is out of credits for now.';
  if (error instanceof ApiError && error.status === 409) return 'This conversation has ended.';
  return 'Something went wrong on our side.';
}
