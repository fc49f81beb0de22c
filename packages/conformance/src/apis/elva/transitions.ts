import { allowed, refused, type Transition } from '../../engine/rule.ts';
import { conversations, manual, metadata, turns } from './rules.ts';

const writes = [
  ['sendMessage', turns.stored],
  ['addManualMessage', manual.stored],
  ['updateConversationMetadata', metadata.replaced],
] as const;

export const transitions: Transition[] = [
  allowed('conversation', 'none', 'createConversation', 'active', conversations.created),
  allowed('conversation', 'active', 'getConversation', 'active', conversations.readBack),
  ...writes.map(([operation, rule]) => allowed('conversation', 'active', operation, 'active', rule)),
  allowed('conversation', 'active', 'endConversation', 'ended', conversations.ends),
  allowed('conversation', 'ended', 'getConversation', 'ended', conversations.retained),
  allowed('conversation', 'ended', 'endConversation', 'ended', conversations.ends),
  ...writes.map(([operation]) => refused('conversation', 'ended', operation, conversations.endedRefuses)),
  refused('conversation', 'agentless', 'sendMessage', turns.needAgent),
];
