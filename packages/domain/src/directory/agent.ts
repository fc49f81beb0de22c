import { type HttpTarget, httpTool } from '../agent/http-tool.ts';
import type { Tool } from '../agent/run-turn.ts';
import type { ToolOffer } from '../ports/model.ts';
import { type Sealed, seal, unseal } from '../security/seal.ts';
import type { Ports } from '../services.ts';
import type { Owned } from './owned.ts';

/** A configured tool. The server calls `http`, or answers with `result`. With neither, the API's client runs it. */
export interface ToolSettings extends ToolOffer {
  http?: HttpTarget;
  result?: string;
}

export interface AgentSettings {
  id: string;
  name?: string;
  /** Its own system prompt. */
  instructions?: string;
  /** Default: none, and the scripted engine answers. */
  providerId?: string;
  model?: string;
  tools?: ToolSettings[];
}

/** An agent as stored. Its tools' headers may hold keys, so they are sealed. */
export interface Agent extends Owned, Omit<AgentSettings, 'tools'> {
  tools: Sealed<ToolSettings[]>;
}

export function newAgent(
  ports: Pick<Ports, 'keys' | 'ids' | 'clock'>,
  tenantId: string,
  { id, name, instructions, providerId, model, tools = [] }: AgentSettings,
): Agent {
  const createdAt = ports.clock.now();
  return { id, tenantId, name, instructions, providerId, model, tools: seal(ports, tools), createdAt };
}

/** An agent's tools, ready for a turn. `headers` go with every HTTP call, under the tool's own. */
export function toolsOf(ports: Pick<Ports, 'keys' | 'outbound'>, agent: Agent, headers = {}): Tool[] {
  return unseal(ports, agent.tools).map(({ http, result, ...offer }) => {
    if (!http) return result === undefined ? offer : { ...offer, run: async () => result };
    const secrets = Object.values(http.headers ?? {}).flatMap((value) => [value, value.replace(/^\w+ /, '')]);
    return httpTool(ports.outbound, offer, { ...http, headers: { ...headers, ...http.headers } }, secrets);
  });
}
