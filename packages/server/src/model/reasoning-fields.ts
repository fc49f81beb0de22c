import { ModelError } from '@turnwise/domain';

// They are stored with the answer, so they have a limit of their own.
const MAX_CHARACTERS = 1_000_000;

type Detail = Record<string, unknown>;

/** The fields of a streamed piece in which providers send a model's reasoning. */
export interface ReasoningDelta {
  /** DeepSeek's, Qwen's and Kimi's. */
  reasoning_content?: unknown;
  reasoning?: unknown;
  /** OpenRouter's, which holds the signatures of the provider behind it. */
  reasoning_details?: unknown;
}

/** Gathers an answer's reasoning under the names that it came with, since a provider may refuse another's field. */
export class ReasoningFields {
  readonly fields: { reasoning_content?: string; reasoning?: string; reasoning_details?: Detail[] } = {};
  #size = 0;

  add(delta: ReasoningDelta): void {
    for (const name of ['reasoning_content', 'reasoning'] as const) {
      const text = delta[name];
      if (typeof text !== 'string') continue;
      this.fields[name] = (this.fields[name] ?? '') + text;
      this.#size += text.length;
    }
    for (const detail of Array.isArray(delta.reasoning_details) ? delta.reasoning_details : []) {
      if (typeof detail === 'object' && detail !== null) this.#addDetail(detail);
    }
    if (this.#size > MAX_CHARACTERS) throw new ModelError("The model's reasoning is too long.");
  }

  /** A text comes in pieces, and its signature with the last, but the signature holds only for the whole. */
  #addDetail(detail: Detail): void {
    this.fields.reasoning_details ??= [];
    const last = this.fields.reasoning_details.at(-1);
    if (detail.type === 'reasoning.text' && last?.type === detail.type) {
      last.text = `${last.text ?? ''}${detail.text ?? ''}`;
      last.signature ||= detail.signature;
      this.#size += String(detail.text ?? '').length;
    } else {
      this.fields.reasoning_details.push({ ...detail });
      this.#size += JSON.stringify(detail).length;
    }
  }
}
