import type { Operation, SecurityScheme } from '@turnwise/openapi';

/** A security scheme as the SDK's run-time reads it. */
export function planScheme(key: string, { type, scheme, in: place, name, description = '' }: SecurityScheme): object {
  if (type === 'http' && scheme === 'basic') return { type: 'basic' };
  if (type === 'http' && scheme && scheme !== 'bearer')
    return { type: 'header', name: 'Authorization', prefix: scheme };
  if (type !== 'apiKey') return { type: 'bearer' };
  if (place === 'query' || place === 'cookie') return { type: place, name };
  return { type: 'header', name, prefix: /^authorization$/i.test(name ?? '') ? prefixIn(key, description) : undefined };
}

/** Swagger 2 has no scheme for a word before a token, so documents give the word in prose. */
function prefixIn(key: string, description: string): string | undefined {
  const stated = /(?:prepended|prefixed|preceded|prefix)(?: \w+){0,3} ["'`](\w+) ?["'`]|\b(Token) [<{]/.exec(
    description,
  );
  return stated?.[1] ?? stated?.[2] ?? (/bearer|jwt/i.test(`${key} ${description}`) ? 'Bearer' : undefined);
}

/** The part of a table row that says what opens the operation. A client certificate is the business of `fetch`. */
export function planSecurity({ security }: Operation, schemes: Record<string, SecurityScheme>) {
  const sets = security?.map((set) => Object.keys(set).filter((key) => schemes[key]?.type !== 'mutualTLS'));
  const scheme = sets?.length === 1 && sets[0]?.length === 1 ? sets[0][0] : undefined;
  return { scheme, security: scheme ? undefined : sets };
}
