export { soat as default } from './api.ts';
