import { suggest, UserError } from '@turnwise/files';

/** Apart from the config's schema, so that the command line can name the APIs without loading it. */
export const apiNames = ['elva', 'soat', 'velents', 'domus'] as const;

/** The name of a built-in API. */
export type ApiName = (typeof apiNames)[number];

/** What any API may be called. A name starts every rule's id, and is a part of file names. */
export const NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;

export function isBuiltIn(name: string): name is ApiName {
  return apiNames.some((api) => api === name);
}

/** A name as it was typed. That of a built-in API may be in any case. */
export function typedName(typed: string): string {
  return apiNames.find((api) => api === typed.trim().toLowerCase()) ?? typed.trim();
}

export function toApiName(typed: string): ApiName {
  const name = typedName(typed);
  if (!isBuiltIn(name)) throw new UserError(`There is no API named "${typed}". ${suggest(typed, apiNames)}`);
  return name;
}

/** A name from any text, such as `pet-store` from a document's title. */
export function slugOf(text: string): string {
  const words = text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  return (
    words
      .match(/[a-z0-9]+/g)
      ?.join('-')
      .slice(0, 64)
      .replace(/-$/, '') ?? 'api'
  );
}

/** The name that `--name` gives. */
export function toName(typed: string): string {
  return NAME.test(typed) ? typed : slugOf(typed);
}
