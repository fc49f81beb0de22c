import type { SoatHandlers } from '@turnwise/server/soat';

type Handlers = SoatHandlers<unknown>;

// @ts-expect-error An operation is missing.
export const incomplete = (handlers: Omit<Handlers, 'getChat'>): Handlers => handlers;

// @ts-expect-error The operation has no 409.
export const wrongStatus: Handlers['deleteChat'] = () => ({ status: 409, body: { error: 'Busy.' } });

// @ts-expect-error Tags are strings.
export const wrongBody: Handlers['getConversationTags'] = () => ({ status: 200, body: { count: 1 } });
