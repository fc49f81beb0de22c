import type { Turn as ModelTurn } from '../../agent/run-turn.ts';
import { toolsOf } from '../../directory/agent.ts';
import { ofTenant } from '../../directory/owned.ts';
import { chooseModel } from '../../directory/provider.ts';
import type { PromptMessage } from '../../ports/model.ts';
import type { Reader } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import {
  agents,
  type Conversation,
  families,
  members,
  type Owner,
  ownerKey,
  providers,
  type Segment,
} from './records.ts';
import { roundsForPrompt, type Said } from './rounds.ts';
import { localTime } from './timezone.ts';

const REMEMBERED_ROUNDS = 50;

/** The family's assistant, ready to answer the turn that begins at `sequence`, or else the last. */
export async function prepareTurn(
  ports: Pick<Ports, 'store' | 'keys' | 'outbound' | 'clock'>,
  { id, tenantId: familyId, userId }: Conversation,
  { timezone, sequence }: { timezone: string; sequence?: number },
): Promise<Omit<ModelTurn, 'signal'>> {
  const { agent, provider, family, member } = await ports.store.read((db) => loadParties(db, { familyId, userId }));
  const situation = {
    family: family?.name,
    user: member?.nickname,
    timezone,
    local_time: localTime(ports.clock.now(), timezone),
  };
  const system = [agent?.instructions, `Context: ${JSON.stringify(situation)}`];
  const rounds = await roundsForPrompt(ports.store, id, REMEMBERED_ROUNDS, sequence);
  return {
    ...chooseModel(ports, provider, agent?.model),
    tools: agent ? toolsOf(ports, agent) : [],
    messages: [
      ...system.flatMap((content): PromptMessage[] => (content ? [{ role: 'system', content }] : [])),
      ...rounds.flatMap(roundAsPrompt),
    ],
  };
}

async function loadParties(db: Reader, owner: Owner) {
  const [agent] = await db.find(agents, { keys: [ofTenant(owner.familyId)], order: 'descending', limit: 1 });
  const provider = agent?.providerId === undefined ? undefined : await db.get(providers, agent.providerId);
  return {
    agent,
    provider,
    family: await db.get(families, owner.familyId),
    member: await db.get(members, ownerKey(owner)),
  };
}

/**
 * Providers refuse a tool call that its result does not follow, and a result without a call. A voice agent may have
 * stored either, so such a call is left out, and such a result is told in words.
 */
export function roundAsPrompt(round: Said[]): PromptMessage[] {
  const segments = round.flatMap((message) => message.segments);
  const results = new Map(
    segments.flatMap(({ tool_result: result }) => (result ? [[result.tool_call_id, result]] : [])),
  );
  const paired = new Set<Segment['tool_result']>();

  return round.flatMap(({ role, segments, thinking }) => {
    const prompt: PromptMessage[] = [];
    const content = segments.flatMap(({ text }) => (text ? [text] : [])).join('\n');
    if (content || role === 'user') prompt.push({ role: role === 'user' ? role : 'assistant', content });
    for (const { tool_call: call, tool_result: own } of segments) {
      const result = call && results.get(call.id);
      if (call && result && !paired.has(result)) {
        paired.add(result);
        // Voice tools have dots in their names, which providers refuse.
        const name = call.name.replace(/[^\w-]/g, '_');
        prompt.push(
          {
            role: 'assistant',
            content: '',
            toolCalls: [{ id: call.id, name, args: call.arguments }],
            ...(thinking && { thinking }),
          },
          { role: 'tool', content: asText(result.content), callId: call.id, name },
        );
      }
      if (own && !paired.has(own)) {
        paired.add(own);
        prompt.push({ role: 'assistant', content: `[${own.name} returned] ${asText(own.content)}` });
      }
    }
    return prompt;
  });
}

const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
