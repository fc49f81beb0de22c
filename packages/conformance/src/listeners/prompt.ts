export interface PromptMessage {
  /** `developer` is given as `system`, and a tool's result as `tool`, whatever the form calls them. */
  role: string;
  /** The text of all content parts. */
  text: string;
  /** `arguments` is parsed, or its text if that is not JSON. */
  toolCalls?: { id: string; name: string; arguments: unknown }[];
  toolCallId?: string;
}

/** What the target asked the model, the same for every form in which it can ask. */
export interface Prompt {
  model: string;
  stream: boolean;
  messages: PromptMessage[];
  tools: { name: string; description: string; parameters: unknown }[];
  /** The request body as sent. */
  raw: Record<string, unknown>;
  headers: Record<string, string>;
  /** Turns true if the target hangs up before the reply is whole. */
  aborted: boolean;
}

/** What the model says in one reply. */
export interface Completion {
  /** A list is streamed one chunk an entry. */
  text?: string | string[];
  /** `arguments` is sent as JSON. A string is sent as it stands, where the form can carry that. */
  toolCalls?: { name: string; arguments: unknown }[];
}
