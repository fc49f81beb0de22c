import { z } from 'zod';
import { fixture, secret, targetSchema } from '../target-schema.ts';
import { sourceOf } from '../token-source.ts';

const tenant = z.strictObject({
  token: secret('A project key (sk_…).'),
  tokenFrom: sourceOf('token'),
  projectId: fixture("The key's project.").optional(),
  aiProviderId: fixture('An AI provider of the project.').optional(),
  agentId: fixture('An agent of the project that answers without asking for tool outputs.').optional(),
  actorId: fixture('An actor of the project.').optional(),
  documentId: fixture('A document of the project.').optional(),
  jwt: secret('The JWT of a user who belongs to this project alone.').optional(),
  jwtFrom: sourceOf('jwt'),
  multiProjectJwt: secret("The JWT of a user in this project and in others, but not in another tenant's.").optional(),
  multiProjectJwtFrom: sourceOf('multiProjectJwt'),
  secondProjectId: fixture('Another project of the user with multiProjectJwt.').optional(),
  expiredJwt: secret('A JWT that has expired.').optional(),
  revokedToken: secret('A project key that has been revoked.').optional(),
  listenerProviderId: fixture('A provider whose base URL is the model listener.').optional(),
  listenerProviderModel: fixture("That provider's default model.").optional(),
  listenerAgentId: fixture('An agent that uses that provider.').optional(),
  listenerHttpTool: fixture('The name of an HTTP tool of that agent whose URL is the tool listener.').optional(),
  listenerClientTool: fixture('The name of a tool of that agent that the client has to run.').optional(),
});

export const soatConfig = targetSchema.extend({ tenants: z.array(tenant).min(1) });
