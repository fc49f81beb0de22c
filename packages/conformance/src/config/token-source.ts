import { z } from 'zod';
import { secret } from './target-schema.ts';

const text = (description: string) => z.string().trim().min(1).describe(description);

const oauth = z.strictObject({
  tokenUrl: text("The authorisation server's token endpoint.").regex(
    /^https?:\/\/[^\s/@]+([/?]\S*)?$/i,
    'This must be an http or https URL with no credentials in it.',
  ),
  clientId: text("The client's id."),
  clientSecret: secret("The client's secret."),
  scope: text('The scopes to ask for, with spaces between them.').optional(),
  parameters: z.record(z.string(), z.string()).optional().describe('More form fields, such as audience or resource.'),
});

const source = z
  .strictObject({
    command: text('A shell command that prints the token.').optional(),
    cwd: text("The folder in which the command runs. Default: the config file's.").optional(),
    oauth: oauth.optional().describe('OAuth 2 client credentials.'),
  })
  .refine(({ command, oauth }) => !command !== !oauth, 'Give either command or oauth.');

export type TokenSource = z.infer<typeof source>;
export type OAuthClient = z.infer<typeof oauth>;

/** The schema of the key that says where a credential comes from, such as `tokenFrom` for `token`. */
export const sourceOf = (field: string) =>
  source.optional().describe(`In place of ${field}: how to get it when the run starts, and again when it is refused.`);

/** Stands for a credential that the run has yet to get from its source. */
export const notFetched = '(not fetched yet)';

/** The credential that a tenant's key is the source of, if it is one. */
export const credentialOf = (key: string): string | undefined => /^(.+)From$/.exec(key)?.[1];

/** A tenant's sources, each with the field that it fills. */
export function sourcesIn(tenant: object): [field: string, source: TokenSource][] {
  return Object.entries(tenant).flatMap(([key, value]) => {
    const field = credentialOf(key);
    return field && value ? [[field, value]] : [];
  });
}
