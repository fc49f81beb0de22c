import type { Operation, Response } from './contract.ts';

/** The key of the documented response that an answer falls under. */
export function responseKey(operation: Operation, status: number, ok: boolean): string | undefined {
  const own = [String(status), `${Math.floor(status / 100)}XX`];
  const failedWith2xx = !ok && status < 300;
  return (failedWith2xx ? ['default', ...own] : [...own, 'default']).find((key) => key in operation.responses);
}

/** The documented media type or range that an answer's type falls under. All kinds of JSON stand for each other. */
export function mediaKey({ content = {} }: Response, mediaType: string): string | undefined {
  const isJson = (type: string): boolean => /[/+]json$/.test(type);
  const keys = Object.keys(content);
  const kin = isJson(mediaType) ? keys.filter(isJson) : [];
  return [mediaType, ...kin, mediaType.replace(/\/.*/s, '/*'), '*/*'].find((key) => keys.includes(key));
}
