export { adminCommand } from './commands/admin-command.ts';
export { serveCommand } from './commands/serve-command.ts';
