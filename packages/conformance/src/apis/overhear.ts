import type { Prompt, RuleContext, Script, ScriptedReply } from '../packs/authoring.ts';

type Context = Pick<RuleContext, 'listener' | 'listeners' | 'skip' | 'undecided'>;

/**
 * Scripts the model listener for prompts that hold `marker`, runs a turn, and returns its result with the first prompt.
 * If none arrives, the agent is not pointed at the listener, which is a matter of set-up and not a finding.
 */
export async function overhear<T>(
  t: Context,
  marker: string,
  replies: ScriptedReply[],
  turn: (script: Script) => Promise<T>,
): Promise<{ result: T; prompt: Prompt; prompts: Prompt[] }> {
  const script = t.listener('model').script(marker, replies);
  try {
    const result = await turn(script);
    const prompt = script.prompts[0] ?? unheard(t, 'No prompt of the turn reached the model listener.');
    return { result, prompt, prompts: script.prompts };
  } finally {
    script.release();
  }
}

/** Ends a check whose prompt did not arrive, and names the form if the target called in one that is not known. */
export function unheard(t: Context, cause: string): never {
  const forms = [...new Set(t.listeners.model?.unknownForms)].slice(0, 3).join(', ');
  if (forms) t.skip(`The target called listeners.model in a form that it does not know: ${forms}.`);
  t.undecided(cause, 'Check that the target can reach listeners.model, or take that listener out of the config.');
}

/** Whether each of `parts` stands in the text, after the one before it. */
export function inOrder(text: string, parts: string[]): boolean {
  let from = 0;
  return parts.every((part) => {
    const at = text.indexOf(part, from);
    from = at + part.length;
    return at >= 0;
  });
}
