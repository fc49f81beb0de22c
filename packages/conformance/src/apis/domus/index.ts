export { domus as default } from './api.ts';
