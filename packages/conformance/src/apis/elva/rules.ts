import { rule } from '../../engine/rule.ts';

const schemas = '#/components/schemas';
const send = { operation: 'sendMessage' };
const read = { operation: 'getConversation' };
const patch = { operation: 'updateConversationMetadata' };
const add = { operation: 'addManualMessage' };
const event = { ...send, pointer: `${schemas}/SseEvent` };
const tool = { ...send, pointer: `${schemas}/CustomTool` };

export const auth = {
  revokedRefused: rule({
    id: 'elva/auth/revoked-key-refused',
    harm: 'access',
    promise: 'A revoked key is 401.',
    pointer: '#/components/securitySchemes/companyApiKey',
    perOperation: true,
  }),
};

export const answers = {
  details: rule({
    id: 'elva/errors/validation-details',
    promise: "A body that breaks the schema is answered with details, in zod's flattened form.",
    pointer: `${schemas}/Error`,
  }),
  sameConversation: rule({
    id: 'elva/answers/same-conversation',
    promise: 'An answer names the conversation that the request named.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const conversations = {
  created: rule({
    id: 'elva/conversations/created',
    promise: 'Create answers with the id of a new conversation, and with the agent that was asked for.',
    operation: 'createConversation',
  }),
  readBack: rule({
    id: 'elva/conversations/read-back',
    harm: 'data',
    promise: 'A conversation keeps its agent and its time of creation, and is live until it is ended.',
    ...read,
  }),
  ends: rule({
    id: 'elva/end/ends',
    harm: 'data',
    promise: 'An end is answered with the status "ended", and the conversation never reads as live again.',
    operation: 'endConversation',
  }),
  retained: rule({
    id: 'elva/end/transcript-retained',
    harm: 'data',
    promise: 'An ended conversation still reads, with the transcript that it had.',
    operation: 'endConversation',
  }),
  endedRefuses: rule({
    id: 'elva/end/refuses-writes',
    harm: 'data',
    promise: 'After the end, a turn, a manual message and a change of metadata are 409.',
    pointer: '#/paths',
    perOperation: true,
  }),
};

export const history = {
  ordered: rule({ id: 'elva/history/ordered', promise: 'Messages read in the order of their writing.', ...read }),
  kept: rule({
    id: 'elva/history/kept',
    harm: 'data',
    promise: 'A message stays in the history as it was, however many follow it.',
    ...read,
  }),
  roles: rule({
    id: 'elva/history/default-roles',
    promise: 'By default the history has every user, assistant and admin message, and no other.',
    ...read,
  }),
  all: rule({
    id: 'elva/history/include-all',
    promise: 'include=all adds the system and tool entries, and takes nothing away.',
    ...read,
  }),
  times: rule({
    id: 'elva/history/times',
    promise: "A message's time is the one that its write gave, stays the same, and is not before an earlier one's.",
    ...read,
    mustRepeat: true,
  }),
};

export const turns = {
  replies: rule({ id: 'elva/turns/replies', promise: 'A turn answers with what the model said.', ...send }),
  joined: rule({
    id: 'elva/turns/messages-joined',
    promise: 'messages has each assistant message of the turn, and message.content is them joined by blank lines.',
    ...send,
  }),
  stored: rule({
    id: 'elva/turns/stored',
    harm: 'data',
    promise: "A turn appends the user's message and then the reply that it gave, once each.",
    ...send,
  }),
  toolsNamed: rule({
    id: 'elva/turns/tools-named',
    promise: 'toolCalls, or the tool events of a stream, name the tools that ran in this turn and no others.',
    ...send,
  }),
  usage: rule({
    id: 'elva/turns/usage-adds-up',
    promise: 'No token count is negative, and the total covers the prompt and the completion.',
    severity: 'warning',
    ...send,
    pointer: `${schemas}/Usage`,
  }),
  needCredits: rule({
    id: 'elva/turns/need-credits',
    promise: 'A turn is 402 when the company is short of credits, and only then.',
    ...send,
  }),
  needAgent: rule({
    id: 'elva/turns/need-agent',
    promise: "A turn is 409 when the conversation's agent is missing or gone.",
    ...send,
  }),
  limited: rule({
    id: 'elva/turns/time-limit',
    promise: 'A turn that does not stream is 504 once it passes the time limit, and not before.',
    ...send,
  }),
  recovers: rule({
    id: 'elva/turns/after-failure',
    harm: 'data',
    promise: 'A turn that failed or timed out leaves the conversation live, with its history.',
    ...send,
  }),
};

export const streams = {
  onRequest: rule({
    id: 'elva/streams/on-request',
    promise: 'The answer is an event stream if stream is true, and JSON otherwise.',
    ...send,
  }),
  events: rule({
    id: 'elva/streams/events',
    promise: 'Each data line is one event, with what its type calls for: text, a name, usage or an error message.',
    ...event,
  }),
  terminal: rule({
    id: 'elva/streams/one-terminal-event',
    promise: 'Exactly one done or error event ends a stream, and nothing follows it.',
    ...event,
  }),
  newMessage: rule({
    id: 'elva/streams/new-message-after-tool',
    promise: 'new_message stands between a tool run and the next assistant message, and nowhere else.',
    ...event,
  }),
  stored: rule({
    id: 'elva/streams/stored',
    harm: 'data',
    promise: "A streamed turn appends the user's message and then the text that was streamed, once each.",
    ...send,
  }),
  completes: rule({
    id: 'elva/streams/completes',
    promise: 'The stream of an ordinary turn ends with done.',
    ...event,
    mustRepeat: true,
  }),
  failure: rule({
    id: 'elva/streams/failure-told',
    promise: 'A stream whose model fails ends with an error event, and not with done.',
    ...event,
  }),
  incremental: rule({
    id: 'elva/streams/incremental',
    promise: 'Text is streamed while the model is still writing.',
    severity: 'warning',
    ...event,
    mustRepeat: true,
  }),
  unlimited: rule({
    id: 'elva/streams/outlast-time-limit',
    promise: 'A streamed turn may take longer than the limit of one that does not stream.',
    severity: 'warning',
    ...send,
  }),
};

export const metadata = {
  replaced: rule({
    id: 'elva/metadata/replaced',
    harm: 'data',
    promise: 'PATCH replaces the metadata whole, in its answer and in later prompts.',
    ...patch,
  }),
  systemMessage: rule({
    id: 'elva/metadata/system-message',
    harm: 'data',
    promise: "PATCH replaces the conversation's system message if it gives one, and keeps it otherwise.",
    ...patch,
  }),
  updatedAt: rule({
    id: 'elva/metadata/updated-at',
    promise: 'updatedAt is the time of the PATCH.',
    ...patch,
    mustRepeat: true,
  }),
  noReply: rule({
    id: 'elva/metadata/no-reply',
    harm: 'data',
    promise: 'PATCH adds no message and no reply.',
    ...patch,
  }),
};

export const manual = {
  stored: rule({
    id: 'elva/manual/stored',
    harm: 'data',
    promise: 'A manual message is appended as one admin turn, with an id of its own and no reply.',
    ...add,
  }),
  attributed: rule({
    id: 'elva/manual/attributed',
    harm: 'data',
    promise: 'A manual message is attributed to its username, in the answer and in the history.',
    ...add,
  }),
  attributionOnly: rule({
    id: 'elva/manual/attribution-only',
    promise: "A manual message reads back with attribution in its metadata, and with none of the caller's own keys.",
    ...add,
  }),
  defaultName: rule({
    id: 'elva/manual/default-username',
    promise: 'A blank or missing username is "admin".',
    ...add,
  }),
  free: rule({ id: 'elva/manual/needs-no-credits', promise: 'A manual message needs no credits.', ...add }),
};

export const prompt = {
  message: rule({
    id: 'elva/prompt/message',
    promise: "The model gets the new message once, as the user's and as it was written.",
    ...send,
  }),
  history: rule({
    id: 'elva/prompt/history',
    promise: 'The model gets the stored history, in order and with its roles.',
    ...send,
  }),
  agentPrompt: rule({
    id: 'elva/prompt/agent-prompt-kept',
    promise: "The agent's own prompt reaches the model on every turn, whatever is added to it.",
    ...send,
  }),
  systemMessage: rule({
    id: 'elva/prompt/conversation-system-message',
    promise: "The conversation's system message reaches the model on every turn.",
    ...send,
  }),
  turnMessage: rule({
    id: 'elva/prompt/turn-system-message',
    promise: "A turn's system message reaches the model on that turn, and on no later one.",
    ...send,
  }),
  metadata: rule({
    id: 'elva/prompt/metadata',
    promise: 'Metadata reaches the model on every turn, in a system message headed "CONVERSATION METADATA:".',
    ...send,
  }),
  admin: rule({
    id: 'elva/prompt/admin-messages',
    promise: 'The model gets each manual message as "[ADMIN MESSAGE - <username>] …".',
    ...send,
  }),
  separate: rule({
    id: 'elva/prompt/own-conversation-only',
    harm: 'leak',
    promise: 'The model gets nothing of another conversation.',
    ...send,
  }),
};

export const tools = {
  exposed: rule({
    id: 'elva/tools/exposed',
    promise: "A custom tool is offered as custom_<conversationId>_<name>, as described, beside the agent's own tools.",
    ...tool,
  }),
  oneTurn: rule({ id: 'elva/tools/one-turn', promise: 'A custom tool lasts for one turn.', ...tool }),
  called: rule({
    id: 'elva/tools/called',
    promise: "The server calls a tool once for each call of the model's, with the tool's method.",
    ...tool,
  }),
  arguments: rule({ id: 'elva/tools/arguments', promise: 'A tool gets the arguments that the model chose.', ...tool }),
  placeholders: rule({
    id: 'elva/tools/placeholders',
    promise: "Each {param} in a tool's path is filled with its argument, encoded so that it stays in its place.",
    ...tool,
  }),
  auth: rule({
    id: 'elva/tools/auth',
    harm: 'access',
    promise: 'A tool call carries the credentials of its authType, and no others.',
    ...tool,
  }),
  result: rule({ id: 'elva/tools/result', promise: "A tool's answer goes back to the model.", ...tool }),
  httpsOnly: rule({
    id: 'elva/tools/https-only',
    harm: 'access',
    promise: 'A tool whose URL is not HTTPS is refused.',
    ...tool,
  }),
  secrets: rule({
    id: 'elva/tools/secrets-hidden',
    harm: 'access',
    promise: "A tool's secrets show in no answer, error or history.",
    ...tool,
  }),
};

export const concurrency = {
  appends: rule({
    id: 'elva/concurrency/messages-kept',
    harm: 'data',
    promise: 'Messages that are sent at once are each stored once, in their own conversation.',
    pointer: '#/paths',
    perOperation: true,
  }),
  end: rule({
    id: 'elva/concurrency/end-holds',
    harm: 'data',
    promise: 'A write that races with the end is stored or refused, and the conversation stays ended.',
    operation: 'endConversation',
  }),
  duringTurn: rule({
    id: 'elva/concurrency/write-during-turn',
    harm: 'data',
    promise: 'A write that is acknowledged while a turn runs is not undone by that turn.',
    ...send,
  }),
};
