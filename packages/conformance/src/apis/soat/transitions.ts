import type { OperationOf } from '../../engine/api.ts';
import { allowed, type Rule, refused, type Transition } from '../../engine/rule.ts';
import { actors, chats, completions, conversations, generation, messages, state, tags } from './rules.ts';
import type { Soat } from './types.ts';

type Operation = OperationOf<Soat>;

/** The operations that leave a conversation's status as it is. */
const keepStatus: [Operation, Rule][] = [
  ['getConversation', state.nothingElse],
  ['listConversationMessages', state.nothingElse],
  ['getConversationTags', state.nothingElse],
  ['listConversationActors', actors.areAuthors],
  ['addConversationMessage', messages.added],
  ['removeConversationMessage', messages.removed],
  ['generateConversationMessage', generation.storesReply],
  ['replaceConversationTags', tags.putReplaces],
  ['mergeConversationTags', tags.patchMerges],
];

const onChat: [Operation, Rule][] = [
  ['getChat', state.nothingElse],
  ['createChatCompletionForChat', completions.answers],
  ['createChatActor', actors.created],
];

const statuses = ['open', 'closed'];

export const transitions: Transition[] = [
  ...statuses.flatMap((status) => [
    allowed('conversation', 'none', 'createConversation', status, conversations.created),
    ...statuses.map((to) => allowed('conversation', status, 'updateConversation', to, conversations.statusSet)),
    ...keepStatus.map(([operation, rule]) => allowed('conversation', status, operation, status, rule)),
    allowed('conversation', status, 'deleteConversation', 'deleted', conversations.deleted),
  ]),
  ...[...keepStatus.map(([operation]) => operation), 'updateConversation', 'deleteConversation'].map((operation) =>
    refused('conversation', 'deleted', operation, state.deletedIsGone),
  ),

  allowed('message', 'none', 'addConversationMessage', 'listed', messages.added),
  allowed('message', 'listed', 'removeConversationMessage', 'removed', messages.removed),
  refused('message', 'removed', 'removeConversationMessage', messages.removed),

  allowed('chat', 'none', 'createChat', 'live', chats.created),
  ...onChat.map(([operation, rule]) => allowed('chat', 'live', operation, 'live', rule)),
  allowed('chat', 'live', 'deleteChat', 'deleted', chats.deleted),
  ...[...onChat.map(([operation]) => operation), 'deleteChat'].map((operation) =>
    refused('chat', 'deleted', operation, state.deletedIsGone),
  ),
];
