import { definePack } from '../../packs/authoring.ts';
import { chats, chatTransitions } from './chats/chats.ts';
import { completionRules } from './chats/completions.ts';
import { promptRules } from './chats/prompts.ts';
import { generationRules } from './conversations/generation.ts';
import { conversations, conversationTransitions } from './conversations/sequence.ts';
import { credentials, projectRules } from './credentials.ts';
import { fields } from './fields.ts';
import { listRules } from './lists.ts';
import { kinds, operations } from './operations.ts';
import { pagingRules, resources } from './paging.ts';
import { preflight } from './preflight.ts';
import { raceRules } from './races.ts';
import { writeRules } from './writes.ts';

export default definePack<'soat'>({
  name: 'soat',
  resources,
  rules: [
    conversations,
    chats,
    pagingRules,
    writeRules,
    completionRules,
    projectRules,
    listRules,
    raceRules,
    promptRules,
    generationRules,
  ].flat(),
  transitions: [...conversationTransitions, ...chatTransitions],
  fields,
  credentials,
  operations,
  kinds,
  allowances: { actors: 16 },
  refusals: { invalid: [400], credentials: [401] },
  preflight,
});
