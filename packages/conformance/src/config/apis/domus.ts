import { z } from 'zod';
import { fixture, secret, targetSchema } from '../target-schema.ts';
import { sourceOf } from '../token-source.ts';

const tenant = z.strictObject({
  token: secret("The user's access token."),
  tokenFrom: sourceOf('token'),
  userId: fixture("The token's user."),
  familyId: fixture('A family that the user belongs to.'),
  expiredToken: secret('An access token that has expired.').optional(),
  secondFamilyId: fixture("Another family of the same user, which is not another tenant's.").optional(),
  relativeToken: secret('The access token of another member of the family.').optional(),
  relativeTokenFrom: sourceOf('relativeToken'),
  relativeUserId: fixture("That member's user id.").optional(),
  listenerFamilyId: fixture("A family of the same user whose assistant's model is the model listener.").optional(),
});

export const domusConfig = targetSchema.extend({ tenants: z.array(tenant).min(1) });
