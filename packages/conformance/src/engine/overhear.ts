import type { Script, ScriptedReply } from '../listeners/model.ts';
import type { Prompt } from '../listeners/prompt.ts';
import type { ApiTypes } from './api.ts';
import type { Trial } from './trial.ts';

/**
 * Scripts the model listener for prompts that hold `marker`, runs a turn, and returns its result with the first prompt.
 * If none arrives, the agent is not pointed at the listener, which is a matter of set-up and not a finding.
 */
export async function overhear<A extends ApiTypes, T>(
  t: Trial<A>,
  marker: string,
  replies: ScriptedReply[],
  turn: (script: Script) => Promise<T>,
): Promise<{ result: T; prompt: Prompt; prompts: Prompt[] }> {
  const script = t.listener('model').script(marker, replies);
  try {
    const result = await turn(script);
    const [prompt] = script.prompts;
    if (!prompt) unheard(t, 'No prompt of the turn reached the model listener.');
    return { result, prompt, prompts: script.prompts };
  } finally {
    script.release();
  }
}

/** Ends a scenario whose prompt did not arrive, and names the form if the target called in one that is not known. */
export function unheard<A extends ApiTypes>(t: Trial<A>, cause: string): never {
  const forms = [...new Set(t.session.listeners.model?.unknownForms)].slice(0, 3);
  if (forms.length > 0)
    t.inapplicable(`The target called listeners.model in a form that it does not know: ${forms.join(', ')}.`);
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
