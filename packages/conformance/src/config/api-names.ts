import { suggest, UserError } from '@turnwise/files';

/** Apart from the config's schema, so that the command line can name the APIs without loading it. */
export const apiNames = ['elva', 'soat', 'velents', 'domus'] as const;

export type ApiName = (typeof apiNames)[number];

export function toApiName(typed: string): ApiName {
  const name = apiNames.find((api) => api === typed.trim().toLowerCase());
  if (!name) throw new UserError(`There is no API named "${typed}". ${suggest(typed, apiNames)}`);
  return name;
}
