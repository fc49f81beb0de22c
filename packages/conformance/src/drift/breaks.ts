/** What a party does with a message. A client sends requests and reads responses, and the reverse for a callback. */
export type Role = 'sender' | 'reader';

/** Who is broken by a change: the sender when fewer values are allowed, and the reader when more may arrive. */
export type Breaks = Role | 'both' | 'neither';

export function breaksOf(sender: boolean, reader: boolean): Breaks {
  if (sender) return reader ? 'both' : 'sender';
  return reader ? 'reader' : 'neither';
}

export function opposite(role: Role): Role {
  return role === 'sender' ? 'reader' : 'sender';
}
