export { serveCommand } from './commands/serve-command.ts';
