import type { BatchRequest, BatchRow, DispatchRequest } from '../../../generated/velents/types.gen.ts';
import type { HandlerContext } from '../../../http/handler.ts';
import { type Issue, invalid, invalidAll } from '../../../http/refusal.ts';
import { lockOf, type Writer } from '../../../ports/store.ts';
import type { Services } from '../../../services.ts';
import { agentOf, type Caller, type Handler } from '../caller.ts';
import { storeBatch } from './batches.ts';
import type { Campaign, Contact } from './call-steps.ts';
import { calls, placeCalls } from './calls.ts';
import { MEDIA } from './media.ts';
import { saveWebhook, webhookIssues } from './webhook.ts';

const MAX_ROWS = 250_000;
const E164 = /^\+[1-9]\d{6,14}$/;

export const dispatch: Handler<'dispatch'> = ({ body }, context) =>
  accept(context, body, phoneIssues(body), (db, campaign) => placeCalls(db, context, campaign, [contactOf(body)]));

export const createBatch: Handler<'createBatch'> = ({ body }, context) => {
  if (body.rows.length > MAX_ROWS) {
    throw invalid({ in: 'body', field: ['rows'], problem: `must have at most ${MAX_ROWS} items, so split the batch` });
  }
  const issues = body.rows.flatMap((row, index) => phoneIssues(row, 'rows', index));
  return accept(context, body, issues, (db, campaign) => storeBatch(db, context, campaign, body.rows.map(contactOf)));
};

/** Accepts all of a request, or refuses all of it. */
function accept(
  context: HandlerContext<Caller, Services>,
  { channel_id, webhook }: DispatchRequest | BatchRequest,
  contactIssues: Issue[],
  start: (db: Writer, campaign: Campaign) => Promise<void>,
): Promise<{ status: 202 }> {
  const { store, caller } = context;
  return store.write(lockOf(calls, caller.id), async (db) => {
    const { id, tenantId, publicName, channelIds } = await agentOf(db, caller);
    const medium = channelIds.includes(channel_id) ? MEDIA.get(channel_id) : undefined;
    const issues = [...(medium ? [] : [channelIssue(channelIds)]), ...webhookIssues(webhook), ...contactIssues];
    if (!medium || issues.length > 0) throw invalidAll(issues);
    const agent = { id: Number(id), public: publicName };
    await start(db, { tenantId, agent, medium, webhook: await saveWebhook(db, context, tenantId, webhook) });
    return { status: 202 };
  });
}

const contactOf = ({ phone = '', values = {} }: BatchRow): Contact => ({ phone, values });

function phoneIssues({ phone }: BatchRow, ...at: (string | number)[]): Issue[] {
  if (phone !== undefined && E164.test(phone)) return [];
  const problem = phone === undefined ? 'is required' : 'must be in E.164 form: a plus sign, then 7 to 15 digits';
  return [{ in: 'body', field: [...at.map(String), 'phone'], problem }];
}

function channelIssue(channelIds: number[]): Issue {
  const choices = channelIds.map((id) => `${id} (${MEDIA.get(id)})`).join(' or ');
  return { in: 'body', field: ['channel_id'], problem: `must be a channel of the agent: ${choices}` };
}
