import { rule } from '../../engine/rule.ts';

const schemas = '#/components/schemas';
const security = '#/components/securitySchemes';

export const envelope = {
  errorCode: rule({
    id: 'domus/envelope/error-code',
    promise: 'An error has a code other than 0.',
    pointer: `${schemas}/ErrorEnvelope`,
    perOperation: true,
  }),
  errorData: rule({
    id: 'domus/envelope/error-without-data',
    promise: "An error's data is null or absent.",
    pointer: `${schemas}/ErrorEnvelope`,
    perOperation: true,
  }),
  failure: rule({
    id: 'domus/envelope/failure',
    promise: 'An unexpected failure is answered in the envelope too, with an error code and no data.',
    operation: 'sendChatMessage',
  }),
  result: rule({
    id: 'domus/envelope/result-in-data',
    promise: 'A success has its result in data.',
    pointer: `${schemas}/ResponseEnvelope`,
    perOperation: true,
  }),
};

export const auth = {
  familyRequired: rule({
    id: 'domus/auth/family-required',
    harm: 'access',
    promise: 'A request without X-Family-ID is refused.',
    pointer: `${security}/familyContext`,
    perOperation: true,
  }),
  membership: rule({
    id: 'domus/auth/family-membership',
    harm: 'leak',
    promise: 'X-Family-ID must name a family that the user belongs to.',
    pointer: `${security}/familyContext`,
    perOperation: true,
  }),
  ownUser: rule({
    id: 'domus/auth/never-another-user',
    harm: 'leak',
    promise: "A missing or mismatched X-User-ID is refused, or replaced by the token's user.",
    pointer: `${security}/userContext`,
  }),
  expiredRefused: rule({
    id: 'domus/auth/expired-token-refused',
    harm: 'access',
    promise: 'An expired token is refused.',
    pointer: `${security}/bearerAuth`,
    perOperation: true,
  }),
  unsignedRefused: rule({
    id: 'domus/auth/unsigned-token-refused',
    harm: 'access',
    promise: 'A token without a signature is refused.',
    pointer: `${security}/bearerAuth`,
  }),
};

export const isolation = {
  family: rule({
    id: 'domus/isolation/other-family',
    harm: 'leak',
    promise: "A conversation cannot be reached from the same user's other family.",
    pointer: '#/paths',
    perOperation: true,
  }),
  relative: rule({
    id: 'domus/isolation/other-member',
    splitFrom: ['domus/voice/recent-or-new'],
    harm: 'leak',
    promise: 'A conversation cannot be reached by another member of the family.',
    severity: 'warning',
    pointer: '#/paths',
    perOperation: true,
  }),
  wrongParent: rule({
    id: 'domus/isolation/wrong-conversation',
    harm: 'access',
    promise: 'A turn cannot be reached through another conversation.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const state = {
  nothingElse: rule({
    id: 'domus/writes/change-nothing-else',
    harm: 'data',
    promise: 'A write leaves earlier messages and other conversations as they were.',
    pointer: '#/paths',
  }),
  concurrent: rule({
    id: 'domus/concurrency/writes',
    harm: 'data',
    promise: 'Writes that are acknowledged at the same time all take effect, as if in some order.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const zeroLimitRefused = rule({
  id: 'domus/paging/zero-limit-refused',
  splitFrom: ['domus/requests/invalid-refused'],
  promise: 'A limit of 0 is refused, and not taken for none.',
  pointer: '#/components/parameters/Limit',
  severity: 'warning',
  perOperation: true,
});

const list = { operation: 'listChatConversations' };

export const lists = {
  complete: rule({
    ...list,
    id: 'domus/list/complete',
    harm: 'data',
    promise: "The list has each of the user's conversations in the family once, from chat and from voice.",
    mustRepeat: true,
  }),
  scoped: rule({
    ...list,
    id: 'domus/list/scoped',
    harm: 'leak',
    promise: "The list has no conversation of another user's or of another family.",
  }),
  seconds: rule({ ...list, id: 'domus/list/updated-in-seconds', promise: 'updated_at is a Unix time in seconds.' }),
  activeTurn: rule({
    ...list,
    id: 'domus/list/active-turn',
    fleeting: true,
    promise: 'active_turn_id names a turn while it is active, and no longer.',
  }),
  window: rule({
    ...list,
    id: 'domus/list/window',
    promise: 'limit and offset cut a window from the list, so that its pages yield each conversation once.',
    mustRepeat: true,
  }),
  total: rule({
    ...list,
    id: 'domus/list/total',
    promise: 'total_count counts the whole list, whatever the page.',
    mustRepeat: true,
  }),
  stated: rule({
    ...list,
    id: 'domus/list/states-window',
    promise: 'A page states its limit and offset, which are 20 and 0 by default.',
  }),
  defaultSize: rule({
    ...list,
    id: 'domus/list/default-size',
    promise: 'Without a limit, a page of a longer list holds 20 conversations.',
  }),
};

const read = { operation: 'getChatConversationHistory' };

export const history = {
  ordered: rule({
    ...read,
    id: 'domus/history/ordered',
    promise: 'Messages come once each, in the order of their sequence.',
  }),
  oldestFirst: rule({
    ...read,
    id: 'domus/history/oldest-first',
    promise: 'A page of the history mode has its oldest message first.',
    severity: 'warning',
  }),
  offset: rule({
    ...read,
    id: 'domus/history/offset-window',
    promise: 'In the history mode, which is the default, limit and offset give pages that yield each message once.',
  }),
  latest: rule({ ...read, id: 'domus/history/latest', promise: 'The latest mode gives the newest messages.' }),
  back: rule({
    ...read,
    id: 'domus/history/seq-back',
    promise: 'The seq_back mode gives the messages just before before_seq.',
  }),
  forward: rule({
    ...read,
    id: 'domus/history/seq-forward',
    promise: 'The seq_forward mode gives the messages just after after_seq.',
  }),
  defaultSize: rule({
    ...read,
    id: 'domus/history/default-size',
    promise: 'Without a limit, a page of a longer history holds 20 messages.',
  }),
  stated: rule({ ...read, id: 'domus/history/states-window', promise: 'A page states its limit and offset.' }),
  total: rule({ ...read, id: 'domus/history/total', promise: 'total_count, where given, counts all the messages.' }),
  hasMore: rule({
    ...read,
    id: 'domus/history/has-more',
    promise: 'has_more, where given, tells whether another page follows.',
  }),
  cursorRequired: rule({
    ...read,
    id: 'domus/history/cursor-required',
    promise: 'seq_back needs before_seq, and seq_forward needs after_seq.',
  }),
  cursorForbidden: rule({
    ...read,
    id: 'domus/history/cursor-forbidden',
    promise: "A mode refuses another mode's cursor, and latest refuses offset too.",
  }),
  unknownRefused: rule({
    ...read,
    id: 'domus/history/unknown-refused',
    promise: 'The history of a conversation that does not exist is an error, and not an empty page.',
    severity: 'warning',
  }),
};

const send = { operation: 'sendChatMessage' };

export const chat = {
  conversation: rule({
    ...send,
    id: 'domus/send/conversation',
    harm: 'data',
    promise: 'A message goes to the conversation that it names, or to a new one if it names none.',
  }),
  newTurn: rule({
    ...send,
    id: 'domus/send/new-turn',
    promise: 'Each message starts a turn of its own, and has a higher sequence than those before it.',
  }),
  stored: rule({
    ...send,
    id: 'domus/send/message-in-history',
    harm: 'data',
    promise: 'History shows the message once, as it was sent. It or its reply has the returned id and sequence.',
  }),
  contentTypes: rule({
    ...send,
    id: 'domus/send/content-types',
    promise: 'A user may send images, files and forms, with content of any shape.',
    severity: 'warning',
  }),
  noCard: rule({ ...send, id: 'domus/send/no-card', promise: 'A user may not send a card.' }),
  timezone: rule({
    ...send,
    id: 'domus/send/timezone',
    promise: 'X-Timezone takes the name of any IANA time zone.',
  }),
  timezoneChecked: rule({
    ...send,
    id: 'domus/send/timezone-checked',
    splitFrom: ['domus/send/timezone'],
    promise: 'An X-Timezone that is no IANA name is refused.',
    severity: 'warning',
  }),
  blockingReplies: rule({
    ...send,
    id: 'domus/send/blocking-replies',
    promise: "Blocking mode answers with the assistant's contents.",
  }),
  replyStored: rule({
    ...send,
    id: 'domus/send/reply-in-history',
    harm: 'data',
    promise: "History shows a completed turn's reply after the user's message.",
  }),
  streamOmits: rule({
    ...send,
    id: 'domus/send/stream-omits-contents',
    promise: 'Stream mode answers without contents, whatever is_memory_mode says.',
  }),
  prompt: rule({
    ...send,
    id: 'domus/send/model-gets-conversation',
    promise: 'The model gets the earlier chat turns of the conversation, and then the message.',
  }),
  voicePrompt: rule({
    ...send,
    id: 'domus/send/model-gets-voice-turns',
    splitFrom: ['domus/send/model-gets-conversation', 'domus/voice/model-visible-data'],
    promise: 'The model gets the earlier voice turns too, with their tool results.',
    severity: 'warning',
  }),
};

export const turns = {
  interruptStops: rule({
    id: 'domus/interrupt/stops-active-turn',
    fleeting: true,
    promise: 'Interrupt stops the active turn that its body names.',
    operation: 'interruptChatTurn',
  }),
  interruptOnlyNamed: rule({
    id: 'domus/interrupt/stops-no-other',
    fleeting: true,
    promise: 'A turn goes on after an interrupt that was refused or that named another turn.',
    operation: 'interruptChatTurn',
  }),
  interruptNeedsActive: rule({
    id: 'domus/interrupt/needs-active-turn',
    fleeting: true,
    promise: 'Interrupting a completed turn is an error.',
    operation: 'interruptChatTurn',
    severity: 'warning',
  }),
  title: rule({
    id: 'domus/title/generated',
    promise: 'The title is waited for.',
    operation: 'generateChatConversationTitle',
  }),
  titleListed: rule({
    id: 'domus/title/listed',
    splitFrom: ['domus/title/generated'],
    promise: 'The list shows the generated title and emoji.',
    operation: 'generateChatConversationTitle',
    severity: 'warning',
  }),
  suggestions: rule({
    id: 'domus/suggestions/waited-for',
    fleeting: true,
    promise: 'The suggestions of a completed turn are waited for.',
    operation: 'getChatTurnSuggestions',
  }),
  suggestionsNeedCompleted: rule({
    id: 'domus/suggestions/completed-turn-only',
    fleeting: true,
    promise: 'An active or interrupted turn has no suggestions.',
    severity: 'warning',
    operation: 'getChatTurnSuggestions',
  }),
};

const add = { operation: 'addVoiceAgentMessagesLLMF' };
const update = { operation: 'updateVoiceAgentTurnMessagesLLMF' };
const get = { operation: 'getVoiceAgentMessages' };

export const voice = {
  recent: rule({
    id: 'domus/voice/recent-or-new',
    promise: "Get-or-create gives a recent conversation of the caller's, or else an unused id with is_new.",
    operation: 'getOrCreateVoiceConversationID',
  }),
  creates: rule({
    ...add,
    id: 'domus/voice/creates-when-new',
    promise: 'With is_new, and only then, add-messages creates the conversation, under the given id and title.',
  }),
  addAnswers: rule({
    ...add,
    id: 'domus/voice/add-returns-ids',
    promise: 'Add-messages answers with its conversation, a new turn and the ids of the stored messages.',
  }),
  added: rule({
    ...add,
    id: 'domus/voice/messages-stored',
    harm: 'data',
    promise: 'Added messages read back as they were written, in their order.',
  }),
  visibleData: rule({
    ...add,
    id: 'domus/voice/model-visible-data',
    promise: "A tool result's modelVisibleData is kept, and shows in the model messages.",
  }),
  hiddenData: rule({
    ...add,
    id: 'domus/voice/only-visible-data',
    splitFrom: ['domus/voice/model-visible-data'],
    promise: 'Of a tool result with modelVisibleData, the model messages have nothing else.',
    severity: 'warning',
  }),
  appended: rule({
    ...update,
    id: 'domus/voice/update-appends',
    harm: 'data',
    promise: 'Update appends one assistant or tool message to the turn that it names.',
  }),
  noUserUpdate: rule({ ...update, id: 'domus/voice/update-no-user', promise: "Update refuses a user's message." }),
  sameRound: rule({
    ...update,
    id: 'domus/voice/update-keeps-round',
    promise: 'A message that is appended to an earlier turn belongs to that round, and not to the last.',
    severity: 'warning',
  }),
  exists: rule({
    ...get,
    id: 'domus/voice/conversation-exists',
    promise: 'Get-messages names the conversation and tells whether it exists. One that does not has no messages.',
  }),
  count: rule({ ...get, id: 'domus/voice/count', promise: 'count is the number of messages returned.' }),
  rounds: rule({
    ...get,
    id: 'domus/voice/last-rounds',
    promise: 'Get-messages returns the last rounds whole: as many as limit says, and 5 by default.',
  }),
  oldestFirst: rule({
    ...get,
    id: 'domus/voice/oldest-first',
    promise: 'Model messages come oldest first, as a model reads them.',
    severity: 'warning',
  }),
  showsChat: rule({
    ...get,
    id: 'domus/voice/shows-chat-turns',
    promise: 'Turns that were made in chat are among the model messages.',
  }),
  inHistory: rule({
    ...read,
    id: 'domus/voice/shown-in-history',
    harm: 'data',
    promise: 'A history that shows a voice turn shows what was said in it, by whom, and in its order.',
  }),
  cards: rule({
    id: 'domus/voice/tool-cards',
    promise: "Cards are built from the request's tool calls and their results, and from nothing else.",
    operation: 'buildVoiceAgentToolCards',
  }),
  cardForEachRun: rule({
    id: 'domus/voice/card-for-each-run',
    splitFrom: ['domus/voice/tool-cards'],
    promise: 'Each tool run gets a card with an id of its own, which shows as much among others as it does alone.',
    operation: 'buildVoiceAgentToolCards',
    severity: 'warning',
  }),
  cardShowsResult: rule({
    id: 'domus/voice/card-shows-result',
    promise: "A tool's card shows something of its result.",
    operation: 'buildVoiceAgentToolCards',
    severity: 'warning',
  }),
  context: rule({
    id: 'domus/voice/agent-context',
    promise: "A family that the agent context names is the given one, and has no other tenant's user.",
    operation: 'buildVoiceAgentContext',
  }),
  contextHasUser: rule({
    id: 'domus/voice/context-has-user',
    splitFrom: ['domus/voice/agent-context'],
    promise: 'The agent context has family_info, and the given user is among those that its roles name.',
    operation: 'buildVoiceAgentContext',
    severity: 'warning',
  }),
};
