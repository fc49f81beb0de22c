import { toUIMessages } from '@turnwise/sdk/ai-sdk';
import { connectConversation } from '@turnwise/sdk/relay';
import { createRoot } from 'react-dom/client';
import { Chat } from './chat.tsx';

const root = createRoot(document.getElementById('app') as HTMLElement);

try {
  // The page keeps only the conversation's id. The vendor keeps its messages.
  const conversation = await connectConversation('/api/chat', { storage: sessionStorage });
  root.render(<Chat conversation={conversation} earlier={toUIMessages(await conversation.messages())} />);
} catch (error) {
  root.render(<p role="alert">The chat could not be loaded. {(error as Error).message}</p>);
}
