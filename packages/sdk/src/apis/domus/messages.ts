import type { ContentBlock, Message } from '../../generated/domus/public-types.ts';

// Domus does not list a message's statuses. These are the usual words for each outcome.
export const isUnfinished = ({ status }: Message): boolean =>
  /^(active|generating|in.?progress|pending|processing|queued|running|streaming)$/i.test(status);
export const hasFailed = ({ status }: Message): boolean => /fail|error|time.*out/i.test(status);
export const wasStopped = ({ status }: Message): boolean => /interrupt|cancel|stop|abort/i.test(status);

/** The words of a message's text blocks. Domus leaves open whether a block holds them as they are, or under `text`. */
export function textOf({ contents }: Message): string {
  const words = ({ type, content }: ContentBlock) =>
    type === 'text' && (typeof content === 'string' ? content : (content as { text?: string } | null)?.text);
  return (contents ?? []).map(words).filter(Boolean).join('\n\n');
}
