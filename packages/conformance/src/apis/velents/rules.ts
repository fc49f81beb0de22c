import { rule } from '../../engine/rule.ts';

const prose = '#/info/description';
const schemas = '#/components/schemas';
const supportBearer = '#/components/securitySchemes/supportBearerAuth';

export const auth = {
  ownKindOnly: rule({
    id: 'velents/auth/own-kind-only',
    harm: 'access',
    promise: 'Agent tokens and support tokens each open only their own operations.',
    pointer: '#/components/securitySchemes',
    perOperation: true,
  }),
  revokedRefused: rule({
    id: 'velents/auth/revoked-token-refused',
    harm: 'access',
    promise: 'A revoked token is refused.',
    pointer: supportBearer,
    perOperation: true,
  }),
  abilityRequired: rule({
    id: 'velents/auth/ability-required',
    harm: 'access',
    promise: "A token without the operation's ability gets 403.",
    pointer: supportBearer,
    perOperation: true,
  }),
  abilityEnough: rule({
    id: 'velents/auth/ability-enough',
    promise: 'An operation needs no ability but its own.',
    pointer: supportBearer,
    perOperation: true,
  }),
  boundToTenant: rule({
    id: 'velents/auth/bound-to-tenant',
    harm: 'leak',
    promise: "Writing another tenant's id into a token does not make it that tenant's.",
    pointer: supportBearer,
  }),
};

export const identity = {
  tenant: rule({
    id: 'velents/tenant/owns-token',
    promise: 'The tenant is the one that owns the token.',
    operation: 'getTenant',
  }),
  abilities: rule({
    id: 'velents/tenant/lists-abilities',
    promise: "The abilities listed are the token's own.",
    operation: 'getTenant',
  }),
  agent: rule({
    id: 'velents/agent/owns-token',
    promise: 'The agent is the one that owns the token.',
    operation: 'getAgent',
  }),
  valueKeys: rule({
    id: 'velents/agent/value-keys',
    promise: "The agent's value keys are served, and are the same on every read.",
    operation: 'getAgentValues',
    mustRepeat: true,
  }),
  template: rule({
    id: 'velents/agent/template-is-csv',
    promise: 'The batch template is a CSV file with a row of column names.',
    operation: 'getBatchTemplate',
  }),
  templatePhone: rule({
    id: 'velents/agent/template-has-phone',
    promise: "The batch template has a column for the contact's phone.",
    operation: 'getBatchTemplate',
    severity: 'warning',
  }),
};

export const envelope = {
  data: rule({
    id: 'velents/envelope/data',
    promise: 'A successful support answer holds its payload under `data`.',
    pointer: prose,
    perOperation: true,
  }),
  errorsByField: rule({
    id: 'velents/envelope/errors-by-field',
    promise: "A support operation's 422 has an `errors` map that names the field at fault.",
    pointer: `${schemas}/ValidationErrorResponse`,
    perOperation: true,
  }),
};

export const tickets = {
  created: rule({
    id: 'velents/tickets/created',
    promise: 'Each new ticket has a `public_id` and a `conversation_id` of its own.',
    operation: 'createTicket',
  }),
  startsPending: rule({
    id: 'velents/tickets/starts-pending',
    promise: 'A new ticket is `human_pending`.',
    operation: 'createTicket',
  }),
  defaultPriority: rule({
    id: 'velents/tickets/default-priority',
    promise: 'A ticket with no priority given is `normal`.',
    operation: 'createTicket',
  }),
  readBack: rule({
    id: 'velents/tickets/read-back',
    harm: 'data',
    promise: 'A ticket reads as it was created, in every operation that shows it and whatever is sent to it.',
    pointer: `${schemas}/Ticket`,
  }),
  extended: rule({
    id: 'velents/tickets/shown-extended',
    promise: 'A single ticket is shown with its category and tags.',
    operation: 'getTicket',
  }),
  concurrent: rule({
    id: 'velents/tickets/concurrent',
    harm: 'data',
    promise: 'Tickets that are created at once are all kept, each with a conversation of its own.',
    operation: 'createTicket',
  }),
  categoryExists: rule({
    id: 'velents/tickets/category-exists',
    promise: 'A category that does not exist is refused.',
    operation: 'createTicket',
    severity: 'warning',
  }),
};

export const lists = {
  complete: rule({
    id: 'velents/list/complete',
    harm: 'data',
    promise: "The list has each of the tenant's tickets.",
    operation: 'listTickets',
  }),
  ownOnly: rule({
    id: 'velents/list/own-tenant-only',
    harm: 'leak',
    promise: "The list has no other tenant's ticket.",
    operation: 'listTickets',
  }),
  newestFirst: rule({
    id: 'velents/list/newest-first',
    promise: 'Tickets are listed newest first.',
    operation: 'listTickets',
  }),
  tiesNewestFirst: rule({
    id: 'velents/list/ties-newest-first',
    promise: 'Of two tickets with the same `created_at`, the later is listed first.',
    operation: 'listTickets',
    severity: 'warning',
  }),
  eachOnce: rule({
    id: 'velents/paging/each-once',
    promise: 'Following the links through a list at rest gives each ticket once.',
    operation: 'listTickets',
    mustRepeat: true,
  }),
  meta: rule({
    id: 'velents/paging/meta',
    promise: '`current_page`, `per_page` and `total` agree with the pages.',
    operation: 'listTickets',
    mustRepeat: true,
  }),
};

export const messages = {
  acknowledged: rule({
    id: 'velents/messages/acknowledged',
    promise: 'Send answers with the message: its text, its conversation and an id of its own.',
    operation: 'sendMessage',
  }),
  appended: rule({
    id: 'velents/messages/appended',
    harm: 'data',
    promise: "A sent message is in the history once, as Send's answer had it.",
    operation: 'sendMessage',
  }),
  concurrent: rule({
    id: 'velents/messages/concurrent',
    harm: 'data',
    promise: 'Messages that are sent at once are all appended, each once.',
    operation: 'sendMessage',
  }),
  fromCustomer: rule({
    id: 'velents/messages/from-customer',
    promise: "The description and sent messages are the customer's.",
    pointer: prose,
  }),
};

export const history = {
  descriptionFirst: rule({
    id: 'velents/history/description-first',
    harm: 'data',
    promise: "A ticket's description is the first message of its conversation.",
    operation: 'createTicket',
  }),
  whole: rule({
    id: 'velents/history/whole',
    harm: 'data',
    promise: 'The history has every message, however many there are.',
    operation: 'getHistory',
  }),
  ordered: rule({
    id: 'velents/history/in-time-order',
    promise: 'The history is in time order, oldest first.',
    operation: 'getHistory',
  }),
  ownOnly: rule({
    id: 'velents/history/own-messages-only',
    harm: 'leak',
    promise: "The history has no other conversation's message.",
    operation: 'getHistory',
  }),
};
