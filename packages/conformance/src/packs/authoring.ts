// What a pack may import. The public entry exports it, and the loader hands it to a pack in the entry's place.
export type { Paging, ResourceDeclaration } from '../resources/declaration.ts';
export { definePack, type Pack, type PackRule } from './pack.ts';
export { byCursor, byOffset, byPage } from './paging.ts';
