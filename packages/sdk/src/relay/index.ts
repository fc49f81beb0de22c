export { type ConnectOptions, connectConversation } from './connect-conversation.ts';
export { createRelay } from './create-relay.ts';
export { readStream } from './read-stream.ts';
