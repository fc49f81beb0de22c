import type { ChannelCall } from '../../../ports/channel.ts';

/** What each `channel_id` stands for. */
export const MEDIA: ReadonlyMap<number, ChannelCall['medium']> = new Map([
  [2, 'whatsapp'],
  [3, 'voice'],
]);
