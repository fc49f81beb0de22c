import { rule } from '../../engine/rule.ts';

const schemas = '#/components/schemas';
const bearer = '#/components/securitySchemes/bearerAuth';

export const state = {
  readBack: rule({
    id: 'soat/writes/read-back',
    harm: 'data',
    promise: 'An acknowledged write shows in the next read, just as its answer said.',
    pointer: '#/paths',
  }),
  nothingElse: rule({
    id: 'soat/writes/change-nothing-else',
    harm: 'data',
    promise: 'A write changes nothing but what it names.',
    pointer: '#/paths',
  }),
  freshIds: rule({
    id: 'soat/ids/given-once',
    harm: 'data',
    promise: 'The id of a conversation, chat, message or generation is never given twice, even after a delete.',
    pointer: '#/paths',
    perOperation: true,
  }),
  updatedAt: rule({
    id: 'soat/writes/updated-at',
    promise: 'updated_at moves on with a change of status, never goes back, and is not before created_at.',
    pointer: `${schemas}/ConversationRecord`,
    mustRepeat: true,
  }),
  deletedIsGone: rule({
    id: 'soat/deleted/gone',
    promise: 'Every operation on a deleted conversation or chat answers 404.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const auth = {
  jwtAccepted: rule({
    id: 'soat/auth/jwt-accepted',
    promise: "A project member's JWT opens every operation, as the project's key does.",
    pointer: bearer,
    perOperation: true,
  }),
  expiredRefused: rule({
    id: 'soat/auth/expired-jwt-refused',
    harm: 'access',
    promise: 'An expired JWT is refused.',
    pointer: bearer,
    perOperation: true,
  }),
  forgedRefused: rule({
    id: 'soat/auth/forged-jwt-refused',
    harm: 'access',
    promise: 'A JWT with a wrong signature, or with none, is refused.',
    pointer: bearer,
  }),
  revokedRefused: rule({
    id: 'soat/auth/revoked-key-refused',
    harm: 'access',
    promise: 'A revoked key is refused.',
    pointer: bearer,
    perOperation: true,
  }),
};

export const projects = {
  keyImplies: rule({
    id: 'soat/projects/key-implies-project',
    promise: "What a project key creates belongs to the key's project.",
    operation: 'createConversation',
  }),
  jwtNames: rule({
    id: 'soat/projects/jwt-names-project',
    promise: 'A JWT must name the project of a new conversation, which then belongs to it.',
    operation: 'createConversation',
  }),
  jwtNamesForChat: rule({
    id: 'soat/projects/jwt-names-project-for-chat',
    promise: 'A JWT must name the project of a new chat if its user has several, and need not if it has one.',
    operation: 'createChat',
  }),
  jwtConfined: rule({
    id: 'soat/projects/jwt-confined',
    harm: 'leak',
    promise: 'A JWT reaches only the projects that its user belongs to.',
    pointer: bearer,
    perOperation: true,
  }),
};

export const lists = {
  complete: rule({
    id: 'soat/lists/complete',
    promise: 'A list shows all that the caller may see, once each, and nothing that was deleted.',
    pointer: '#/paths',
    perOperation: true,
    mustRepeat: true,
  }),
  scoped: rule({
    id: 'soat/lists/scoped',
    harm: 'leak',
    operations: ['listConversations', 'listChats'],
    promise: "A list shows nothing of another tenant's, whatever the filter.",
    pointer: '#/paths',
    perOperation: true,
  }),
  byProject: rule({
    id: 'soat/lists/filter-by-project',
    promise: 'project_id keeps the rows of that project, and no others.',
    pointer: '#/paths',
    perOperation: true,
  }),
  byActor: rule({
    id: 'soat/lists/filter-by-actor',
    promise: "actor_id keeps that actor's conversations, and none that it has no part in.",
    operation: 'listConversations',
  }),
};

export const paging = {
  window: rule({
    id: 'soat/paging/window',
    promise: 'limit and offset cut a window from the list, so that its pages yield each row once.',
    pointer: '#/paths',
    perOperation: true,
    mustRepeat: true,
  }),
  total: rule({
    id: 'soat/paging/total',
    promise: 'total counts the rows of the whole list, whatever the page.',
    pointer: '#/paths',
    perOperation: true,
    mustRepeat: true,
  }),
  stated: rule({
    id: 'soat/paging/states-window',
    promise: 'A page states its limit and offset, which are 50 and 0 by default.',
    pointer: '#/paths',
    perOperation: true,
  }),
  defaultSize: rule({
    id: 'soat/paging/default-size',
    promise: 'Without a limit, a page of a longer list holds 50 rows.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const conversations = {
  created: rule({
    id: 'soat/conversations/create-as-given',
    harm: 'data',
    promise: 'A new conversation has the given status, name and actor.',
    operation: 'createConversation',
  }),
  defaultsToOpen: rule({
    id: 'soat/conversations/defaults-to-open',
    promise: 'A conversation that is created without a status is open.',
    operation: 'createConversation',
  }),
  statusSet: rule({
    id: 'soat/conversations/patch-sets-status',
    harm: 'data',
    promise: 'PATCH moves a conversation to the given status, from either one, and keeps the rest.',
    operation: 'updateConversation',
  }),
  deleted: rule({
    id: 'soat/conversations/delete-removes',
    harm: 'data',
    promise: 'A conversation can be deleted, open or closed, and is then gone.',
    operation: 'deleteConversation',
  }),
};

export const messages = {
  added: rule({
    id: 'soat/messages/add-as-given',
    harm: 'data',
    promise: 'A new message has the given text, role, actor and metadata.',
    operation: 'addConversationMessage',
  }),
  appended: rule({
    id: 'soat/messages/append-after-highest',
    harm: 'data',
    promise: 'Without a position, a message goes at the highest position plus one, or at 0 if it is the first.',
    operation: 'addConversationMessage',
  }),
  placed: rule({
    id: 'soat/messages/insert-at-position',
    harm: 'data',
    promise: 'A message goes at the given position, and the others stay, in their order.',
    operation: 'addConversationMessage',
  }),
  ordered: rule({
    id: 'soat/messages/listed-by-position',
    promise: 'Messages are listed by position.',
    operation: 'listConversationMessages',
  }),
  removed: rule({
    id: 'soat/messages/remove-one',
    harm: 'data',
    promise: 'Removing a message removes that one for good, and the others stay, in their order.',
    operation: 'removeConversationMessage',
  }),
  rightParent: rule({
    id: 'soat/messages/right-parent-only',
    harm: 'access',
    promise: 'A message cannot be removed through another conversation.',
    operation: 'removeConversationMessage',
  }),
  isDocument: rule({
    id: 'soat/messages/become-documents',
    promise: 'A message becomes a document, which a completion can name.',
    operation: 'addConversationMessage',
  }),
};

export const actors = {
  areAuthors: rule({
    id: 'soat/actors/are-the-authors',
    promise: 'The actors of a conversation are those who wrote in it, each listed once.',
    operation: 'listConversationActors',
  }),
  created: rule({
    id: 'soat/actors/create-for-chat',
    harm: 'data',
    promise: "A chat's actor has the given name, type and external id, and can then write messages.",
    operation: 'createChatActor',
  }),
};

export const tags = {
  putReplaces: rule({
    id: 'soat/tags/put-replaces',
    harm: 'data',
    promise: 'PUT replaces all the tags, and answers with them.',
    operation: 'replaceConversationTags',
  }),
  patchMerges: rule({
    id: 'soat/tags/patch-merges',
    harm: 'data',
    promise: 'PATCH sets the tags that it names and keeps those that it does not.',
    operation: 'mergeConversationTags',
  }),
};

const generate = { operation: 'generateConversationMessage' };

export const generation = {
  storesReply: rule({
    ...generate,
    id: 'soat/generate/stores-reply',
    harm: 'data',
    promise: "A completed generation appends one assistant message, with the agent's id and the reply as its content.",
  }),
  noStreaming: rule({
    ...generate,
    id: 'soat/generate/stream-is-501',
    promise: 'stream: true is answered 501, and nothing is stored.',
  }),
  actionStoresNothing: rule({
    ...generate,
    id: 'soat/generate/action-stores-nothing',
    harm: 'data',
    promise: 'A tool that the client has to run ends the generation with requires_action, and nothing is stored.',
  }),
  history: rule({
    ...generate,
    id: 'soat/generate/sees-conversation',
    promise: "The model gets the conversation's messages in order, and no others, and its text is the reply.",
  }),
  metadata: rule({
    ...generate,
    id: 'soat/generate/sees-metadata',
    promise: "A message's metadata reaches the model.",
    pointer: `${schemas}/AddConversationMessageRequest/properties/metadata`,
  }),
  model: rule({
    ...generate,
    id: 'soat/generate/model-overrides',
    promise: "model overrides the agent's own, for that call only.",
  }),
  modelNamed: rule({
    ...generate,
    id: 'soat/generate/names-model',
    promise: 'The model in the answer, where present, is the one that was called.',
  }),
  toolContext: rule({
    ...generate,
    id: 'soat/generate/tool-context-headers',
    promise: 'tool_context becomes headers of every tool call of that generation, and of no other.',
  }),
};

export const chats = {
  created: rule({
    id: 'soat/chats/create-as-given',
    harm: 'data',
    promise: 'A new chat is bound to the given provider, with the given name, system message and model.',
    operation: 'createChat',
  }),
  deleted: rule({
    id: 'soat/chats/delete-removes',
    harm: 'data',
    promise: 'A chat can be deleted, and is then gone.',
    operation: 'deleteChat',
  }),
};

const forChat = { operation: 'createChatCompletionForChat' };
const bothCompletions = {
  operations: ['createChatCompletion', forChat.operation],
  pointer: '#/paths',
  perOperation: true,
};

export const completions = {
  answers: rule({
    ...bothCompletions,
    id: 'soat/completions/answers',
    promise: "A completion that does not stream is one JSON object, with the model's text as the assistant's message.",
  }),
  streams: rule({
    ...bothCompletions,
    id: 'soat/completions/stream-ends-with-done',
    promise: 'A stream is JSON chunks, one to a line, and then data: [DONE], once and last.',
  }),
  streamedText: rule({
    ...bothCompletions,
    id: 'soat/completions/stream-has-the-text',
    promise: "The chunks of a stream add up to the model's text.",
  }),
  notFound: rule({
    ...bothCompletions,
    id: 'soat/completions/stream-not-found',
    promise: 'An unknown chat or provider is 404 when a stream was asked for, too.',
  }),
  messages: rule({
    ...bothCompletions,
    id: 'soat/completions/messages-reach-model',
    promise: "The model gets the request's messages, in order and with their roles, and none of an earlier call.",
  }),
  model: rule({
    ...bothCompletions,
    id: 'soat/completions/model-precedence',
    promise: "The model is the request's, else the chat's, else the provider's.",
  }),
  storedSystem: rule({
    ...forChat,
    id: 'soat/completions/stored-system-message',
    promise: "The chat's system message goes with every completion.",
  }),
  systemOverride: rule({
    ...forChat,
    id: 'soat/completions/system-override',
    promise: "A system message in the request takes the place of the chat's, for that call only.",
  }),
  document: rule({
    ...forChat,
    id: 'soat/completions/document-is-content',
    promise: 'A message with document_id reaches the model as the text of that document.',
  }),
  contentOrDocument: rule({
    ...forChat,
    id: 'soat/completions/content-or-document',
    promise: 'A message never has both content and document_id, and a system message has no document_id.',
    pointer: `${schemas}/ChatMessageInput`,
  }),
  notEmpty: rule({
    ...forChat,
    id: 'soat/completions/content-required',
    splitFrom: ['soat/completions/content-or-document'],
    promise: 'A message with neither content nor document_id is refused.',
    pointer: `${schemas}/ChatMessageInput`,
    severity: 'warning',
  }),
  described: rule({
    operations: bothCompletions.operations,
    id: 'soat/completions/described-truly',
    promise: "A completion's object, model and finish_reason, where present, are true of it.",
    pointer: `${schemas}/ChatCompletionResponse`,
  }),
};

export const concurrency = {
  appends: rule({
    id: 'soat/concurrency/appends',
    harm: 'data',
    promise: 'Messages that are appended at once are all stored, at positions that follow one another.',
    operation: 'addConversationMessage',
  }),
  tags: rule({
    id: 'soat/concurrency/tag-writes',
    harm: 'data',
    promise: 'Tag writes that are sent at once all take effect, as if in some order.',
    operation: 'mergeConversationTags',
  }),
  mixed: rule({
    id: 'soat/concurrency/different-fields',
    harm: 'data',
    promise: 'Writes to different parts of a conversation do not undo each other.',
    operation: 'updateConversation',
  }),
  deletes: rule({
    id: 'soat/concurrency/double-delete',
    promise: 'Of deletes that are sent at once, one succeeds and the others find nothing.',
    severity: 'warning',
    pointer: '#/paths',
    perOperation: true,
  }),
};
