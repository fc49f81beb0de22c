import type { CustomTool } from '../../generated/elva/types.gen.ts';
import type { Issue } from '../../http/refusal.ts';
import { isFramingHeader, isHeaderName, isHeaderValue } from '../../ports/outbound-headers.ts';
import { toBase64, utf8 } from '../../security/encoding.ts';

const DEFAULT_KEY_HEADER = 'X-API-Key';

/** A tool's credentials. Keys and tokens are trimmed, since they are often pasted with a line break. */
function credentialsOf({ authConfig = {} }: CustomTool) {
  const { username = '', password = '', headerName = '', apiKey = '', token = '' } = authConfig;
  return {
    username,
    password,
    basic: username || password ? toBase64(utf8(`${username}:${password}`)) : '',
    headerName: headerName.trim() || DEFAULT_KEY_HEADER,
    apiKey: apiKey.trim(),
    token: token.trim(),
  };
}

/** The vendor makes every field of `authConfig` optional, so a tool that lacks its secret is called without one. */
export function authHeaders(tool: CustomTool): Record<string, string> {
  const { basic, headerName, apiKey, token } = credentialsOf(tool);
  if (tool.authType === 'basic' && basic) return { authorization: `Basic ${basic}` };
  if (tool.authType === 'bearer' && token) return { authorization: `Bearer ${token}` };
  if (tool.authType === 'apikey' && apiKey) return { [headerName]: apiKey };
  return {};
}

/** What would add a header of its own or change the request's framing. No problem quotes a value. */
export function authProblems(tool: CustomTool): Omit<Issue, 'in'>[] {
  const { headerName, apiKey, token } = credentialsOf(tool);
  const refuse = (field: string, problem: string) => [{ field: ['authConfig', field], problem }];
  const control = 'must not hold line breaks or other control characters';
  if (tool.authType === 'bearer' && !isHeaderValue(token)) return refuse('token', control);
  if (tool.authType !== 'apikey') return [];
  if (!isHeaderName(headerName)) return refuse('headerName', `must be a header name, such as ${DEFAULT_KEY_HEADER}`);
  if (isFramingHeader(headerName) || /^content-type$/i.test(headerName)) {
    return refuse('headerName', 'must not be a header that the server sets itself');
  }
  return isHeaderValue(apiKey) ? [] : refuse('apiKey', control);
}

export function secretsOf(tool: CustomTool): string[] {
  const { username, password, basic, apiKey, token } = credentialsOf(tool);
  // Some services take their key as the user name, with no password.
  return [password || username, basic.replace(/=+$/, ''), apiKey, token];
}
