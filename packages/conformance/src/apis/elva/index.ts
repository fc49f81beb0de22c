export { elva as default } from './api.ts';
