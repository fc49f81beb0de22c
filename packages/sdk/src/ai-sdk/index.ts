export { chatTransport } from './chat-transport.ts';
export { toUIMessages } from './to-ui-messages.ts';
