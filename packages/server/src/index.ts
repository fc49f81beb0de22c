export type { Channel, ChannelCall, Exchange, Log } from '@turnwise/domain';
export type { ServerOptions } from './server-options.ts';
export { type RunningServer, type ServerConfig, startServer } from './start-server.ts';
