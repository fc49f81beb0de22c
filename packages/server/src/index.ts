export type { Channel, ChannelCall, Exchange, Log } from '@turnwise/domain';
export type { ServerLog } from './observability/server-log.ts';
export type { ServerOptions } from './server-options.ts';
export { type RunningServer, type ServerConfig, startServer } from './start-server.ts';
