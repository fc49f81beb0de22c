/** The wait that a `Retry-After` header asks for, in milliseconds: given in seconds or as a date. */
export function retryAfterMs(header: string | undefined): number | undefined {
  if (!header?.trim()) return undefined;
  const wait = /^\s*\d+(\.\d+)?\s*$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}
