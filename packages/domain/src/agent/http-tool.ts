import type { ToolOffer } from '../ports/model.ts';
import { type Outbound, OutboundError, type OutboundRequest } from '../ports/outbound.ts';
import { percentEncode } from '../security/encoding.ts';
import { redact } from '../security/redact.ts';
import type { Tool } from './run-turn.ts';
import { fillUrl, placeholdersOf } from './url-template.ts';

export interface HttpTarget {
  /** `{name}` in the path or the query stands for the argument of that name. */
  url: string;
  /** Default: POST. Other arguments go in the query for GET and DELETE, else in a JSON body. */
  method?: OutboundRequest['method'];
  headers?: Record<string, string>;
}

/** A tool that the server calls over HTTP. `secrets` are blanked in its result, since an endpoint may echo them. */
export function httpTool(outbound: Outbound, offer: ToolOffer, target: HttpTarget, secrets: string[] = []): Tool {
  return {
    ...offer,
    async run(args, signal) {
      try {
        const { status, body } = await outbound.send({ ...requestFor(target, args), signal });
        const text = redact(body, secrets);
        return status < 300 ? text : `Error: the tool answered with status ${status}. ${text}`.trim();
      } catch (error) {
        if (error instanceof OutboundError) return `Error: ${error.message}`;
        throw error;
      }
    },
  };
}

const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

function requestFor({ url, method = 'POST', headers }: HttpTarget, args: Record<string, unknown>): OutboundRequest {
  const filled = fillUrl(url, (name) => {
    if (!Object.hasOwn(args, name)) throw new OutboundError('invalid', `The argument ${name} is missing.`);
    return asText(args[name]);
  });
  const used = placeholdersOf(url);
  const rest = Object.entries(args).filter(([name]) => !used.includes(name));

  if (method !== 'GET' && method !== 'DELETE') {
    const body = JSON.stringify(Object.fromEntries(rest));
    return { url: filled, method, headers: { ...headers, 'content-type': 'application/json' }, body };
  }
  const query = rest.map(([name, value]) => `${percentEncode(name)}=${percentEncode(asText(value))}`).join('&');
  return { url: query ? `${filled}${filled.includes('?') ? '&' : '?'}${query}` : filled, method, headers };
}
