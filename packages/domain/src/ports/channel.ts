/** What a contact said, and the agent's answer. */
export interface Exchange {
  customer: string;
  agent: string;
  /** The facts that the agent took from it. */
  extracted?: Record<string, unknown>;
}

/** What the simulated contact plays. In its texts, `{key}` stands for the call's value of that name. */
export interface ContactScript {
  greeting: string;
  exchanges: (Exchange & { delayMs?: number })[];
}

/** One outbound conversation, as far as it has come. */
export interface ChannelCall {
  /** The same in every process and after a restart. */
  id: string;
  medium: 'whatsapp' | 'voice';
  /** E.164. */
  phone: string;
  values: Record<string, unknown>;
  script?: ContactScript;
  /** How many exchanges have been stored. */
  exchanges: number;
  signal: AbortSignal;
}

/**
 * An agent's line to a contact. A step whose result was lost in a crash is asked for again, maybe by another process,
 * and must give the same result. Both methods reject with the reason of an aborted signal.
 */
export interface Channel {
  /** Reaches the contact, and resolves to the agent's first words. */
  open(call: ChannelCall): Promise<string>;
  /** Waits for the exchange after `call.exchanges`. Resolves to nothing once the conversation is over. */
  next(call: ChannelCall): Promise<Exchange | undefined>;
}
