import type { ApiTypes } from '../engine/api.ts';
import { forgedToken } from '../engine/forged-token.ts';
import type { Trial } from '../engine/trial.ts';

export const alteredToken = <A extends ApiTypes>(t: Trial<A>, token: string): string =>
  forgedToken(t.session.secrets, token);
export const unsignedToken = <A extends ApiTypes>(t: Trial<A>, jwt: string): string =>
  forgedToken(t.session.secrets, jwt, 'unsigned');
