import type { Fault, Loose } from '../fault.ts';
import { after, before, chain, on } from '../layers.ts';
import { create, idOf, manual, patch, read, send, transcript } from './elva-state.ts';
import { prompted } from './elva-turns.ts';
import { perKey } from './per-key.ts';
import { eachValue, isMap, rewriteMap, rewriteText } from './rewrite.ts';

const isLabelled = (message: Loose, label: string): boolean => String(message.content).startsWith(label);

/** Changes the messages of one role in place, in every read. */
const eachRead = (role: string, change: (message: Loose) => unknown) =>
  after(read, ({ messages }) => messages.filter((message: Loose) => message.role === role).forEach(change));

function parsedIfJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

const hasOperatorKey = (value: Loose): boolean =>
  typeof value === 'object' &&
  value !== null &&
  Object.entries(value).some(([key, item]) => key.startsWith('$') || hasOperatorKey(item));

const valueFaults: Fault[] = [
  {
    id: 'deep-manual-normalised',
    does: 'A manual message is stored in Unicode form NFC.',
    rules: ['values/text-kept', 'manual/stored'],
    operations: [manual, read],
    layers: () => ({ api: eachRead('admin', (one) => rewriteText(one, 'content', (text) => text.normalize('NFC'))) }),
  },
  {
    id: 'deep-message-as-replacement',
    does: "The new message is put into the prompt with String.replace, which expands $$, $& and $'.",
    rules: ['prompt/message', 'values/text-kept'],
    operations: [send],
    layers: () => ({
      model: prompted((messages) => {
        const latest = messages.findLast(({ role }) => role === 'user');
        rewriteText(latest, 'content', (text) => '{message}'.replace('{message}', text));
        return messages;
      }),
    }),
  },
  {
    id: 'deep-system-message-rendered',
    does: 'A system message goes through a template engine, which renders an unknown {{name}} as nothing.',
    rules: [
      'prompt/conversation-system-message',
      'prompt/turn-system-message',
      'metadata/system-message',
      'values/text-kept',
    ],
    operations: [create, patch, send],
    layers: () => ({
      model: prompted((messages) => {
        for (const one of messages)
          if (one.role === 'system' && !isLabelled(one, 'CONVERSATION METADATA') && !isLabelled(one, '[ADMIN'))
            rewriteText(one, 'content', (text) => text.replace(/\{\{[^{}]*\}\}/g, ''));
        return messages;
      }),
    }),
  },
  {
    id: 'deep-empty-object-as-list',
    does: "An empty object inside PATCH's metadata becomes an empty list, as it does in PHP.",
    rules: ['metadata/replaced', 'prompt/metadata', 'values/keys-kept', 'values/text-kept'],
    operations: [patch, send],
    layers: () => ({
      api: before(patch, ({ body }) =>
        rewriteMap(body, 'metadata', (metadata) =>
          eachValue(metadata, (value) => (isMap(value) && Object.keys(value).length === 0 ? [] : value)),
        ),
      ),
    }),
  },
  {
    id: 'deep-username-latin1',
    does: 'The username is kept in a Latin-1 column, which has a question mark for every other character.',
    rules: ['manual/attributed', 'values/text-kept'],
    operations: [manual, read],
    layers: () => ({
      api: eachRead('admin', ({ metadata }) =>
        rewriteText(metadata, 'username', (name) => name.replace(/[\u0100-\u{10ffff}]/gu, '?')),
      ),
    }),
  },
  {
    id: 'deep-json-text-parsed',
    does: "A user's message that happens to be JSON, such as 42 or true, reads back as the parsed value.",
    rules: ['values/text-kept', 'turns/stored', 'streams/stored', 'contract/schema'],
    operations: [send, read],
    layers: () => ({ api: eachRead('user', (one) => Object.assign(one, { content: parsedIfJson(one.content) })) }),
  },
  {
    id: 'deep-dollar-key-500',
    does: 'A key that starts with $ in the metadata of a new conversation is an operator to the database, which fails.',
    rules: ['contract/no-server-error'],
    operations: [create],
    layers: () => ({
      api: after(create, (_, { body }, reply) => {
        if (hasOperatorKey(body.metadata)) Object.assign(reply, { status: 500, body: { error: 'Internal error' } });
      }),
    }),
  },
];

const sequenceFaults: Fault[] = [
  {
    id: 'deep-patch-back-skipped',
    does: 'A PATCH with the body of an earlier one is taken for a retry, so going back to earlier metadata does nothing.',
    rules: ['metadata/replaced', 'prompt/metadata', 'metadata/system-message'],
    operations: [patch, send],
    layers() {
      const stateOf = perKey(() => ({ seen: new Set<string>(), stored: undefined as Loose }));
      return {
        api: on(patch, async (request, next) => {
          const state = stateOf(idOf(request));
          const isRetry = state.seen.has(request.text);
          const reply = await next(isRetry ? { ...request, body: state.stored } : request);
          if (reply.status !== 200) return reply;
          if (isRetry) return { ...reply, body: { ...reply.body, metadata: request.body.metadata } };
          state.seen.add(request.text);
          state.stored = request.body;
          return reply;
        }),
      };
    },
  },
  {
    id: 'deep-late-manual-unseen',
    does: 'After its second turn, the prompt of a conversation comes from a cache to which only turns are added.',
    rules: ['prompt/admin-messages', 'prompt/history'],
    operations: [manual, send],
    layers: () => ({
      model: prompted((messages) => {
        let turns = 0;
        return messages.filter((one) => {
          if (isLabelled(one, '[ADMIN MESSAGE')) return turns < 2;
          if (one.role === 'user') turns++;
          return true;
        });
      }),
    }),
  },
  {
    id: 'deep-username-sticks',
    does: 'A turn saves the last username on the conversation, and a later manual message with none reads as by that name.',
    rules: ['manual/default-username', 'manual/attributed'],
    operations: [manual, read],
    layers: () => ({
      api: after(read, ({ messages }) => {
        let last: string | undefined;
        let saved: string | undefined;
        for (const { role, metadata } of messages) {
          if (role === 'user') saved = last;
          if (role !== 'admin') continue;
          if (metadata.username === 'admin' && saved) metadata.username = saved;
          last = metadata.username;
        }
      }),
    }),
  },
  {
    id: 'deep-stream-draft-reused',
    does: 'A streamed turn that follows one that was not streamed clears the last streamed reply, as a leftover draft.',
    rules: ['history/kept', 'streams/stored', 'turns/stored'],
    operations: [send, read],
    layers() {
      const stateOf = perKey(() => ({ draft: '', stale: false, cleared: new Set<string>() }));
      const turns = on(send, async (request, next) => {
        const reply = await next();
        if (reply.status !== 200) return reply;
        const state = stateOf(idOf(request));
        if (reply.events && state.stale) state.cleared.add(state.draft);
        if (reply.events) state.draft = request.body.message;
        state.stale = !reply.events;
        return reply;
      });
      const reads = transcript((messages, _, request) => {
        const pending = new Set(stateOf(idOf(request)).cleared);
        let isCleared = false;
        return messages.filter(({ role, content }) => {
          if (role === 'user') isCleared = pending.delete(content);
          return !(isCleared && role === 'assistant');
        });
      });
      return { api: chain(turns, reads) };
    },
  },
  {
    id: 'deep-patch-resets-version',
    does: 'Histories are cached by a version that each write raises and PATCH sets to 0, so an old one comes back.',
    rules: [
      'history/kept',
      'manual/stored',
      'turns/stored',
      'streams/stored',
      'metadata/no-reply',
      'end/transcript-retained',
    ],
    operations: [patch, manual, send, read],
    layers() {
      const stateOf = perKey(() => ({
        version: 0,
        era: 0,
        cache: new Map<string, { era: number; messages: Loose[] }>(),
      }));
      const writes = on([manual, send, patch], async (request, next) => {
        const reply = await next();
        if (reply.status >= 300) return reply;
        const state = stateOf(idOf(request));
        if (request.operation !== patch) state.version++;
        else Object.assign(state, { version: 0, era: state.era + 1 });
        return reply;
      });
      const reads = transcript((messages, _, request) => {
        const { version, era, cache } = stateOf(idOf(request));
        const key = `${version} ${request.query.include}`;
        const cached = cache.get(key);
        // Only an entry from before a PATCH is served, so that a read in the middle of a turn spoils nothing.
        if (cached && cached.era < era) return cached.messages;
        cache.set(key, { era, messages });
        return messages;
      });
      return { api: chain(writes, reads) };
    },
  },
];

export const deepFaults: Fault[] = [...valueFaults, ...sequenceFaults];
