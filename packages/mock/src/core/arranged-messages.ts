import { requireKeys, requireOneOf, requireText } from './arguments.ts';

/** A message to arrange. Plain text is from the user, or from the assistant if the user spoke last. */
export type ArrangedMessage<Role extends string = 'user' | 'assistant'> = string | { role: Role; content: string };

/** `roles` starts with the user's, and then that of the side which answers. */
export function withRoles<Role extends string>(
  messages: ArrangedMessage<Role>[],
  roles: readonly [Role, Role, ...Role[]],
): { role: Role; content: string }[] {
  if (!Array.isArray(messages)) throw new TypeError('messages is not a list. Give one such as ["Hi", "Hello!"].');
  const [asker, answerer] = roles;
  let last: Role | undefined;
  return messages.map((given) => {
    const message = typeof given === 'string' ? { role: last === asker ? answerer : asker, content: given } : given;
    requireKeys('A message that is not plain text', message, ['role', 'content']);
    requireOneOf("A message's role", message.role, roles);
    requireText("A message's content", message.content);
    last = message.role;
    return message;
  });
}
