import type { SseEvent } from '../../generated/elva/public-types.ts';
import type { Fold } from '../../stream/reply-stream.ts';

/** Builds the text that `sendMessage` would give: the turn's messages, with a blank line between them. */
export function foldEvents(): Fold<SseEvent> {
  let separator = '';
  return (reply, event) => {
    if (event.type === 'content' && event.content) {
      reply.text.add(separator + event.content);
      separator = '';
    } else if (event.type === 'new_message' && reply.text.length > 0) {
      separator = '\n\n';
    } else if (event.type === 'tool') {
      reply.hasOtherContent = true;
    } else if (event.type === 'done') {
      reply.usage = event.usage;
      reply.isWhole = true;
    }
  };
}
