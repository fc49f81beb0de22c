export type { DomusMock } from './apis/domus/index.ts';
export type { ElvaMock } from './apis/elva/index.ts';
export type { SoatMock } from './apis/soat/index.ts';
export type { SentWebhook, VelentsMock } from './apis/velents/index.ts';
export type { HeldStream } from './core/held-stream.ts';
export type { MockOptions } from './core/options.ts';
export type { ReplyScript, ReplyStep } from './core/reply-script.ts';
export type { Snapshot } from './core/snapshot.ts';
export { createMock, type Mock } from './create-mock.ts';
