import { createScriptedModel, type Model, type Ports } from '@turnwise/domain';

/** Sends each request to the engine that it names. The AI SDK loads at its first use. */
export function createModel(ports: Pick<Ports, 'clock' | 'ids'>): Model {
  const scripted = createScriptedModel(ports);
  return {
    async *answer(request) {
      if (request.engine.kind === 'scripted') return yield* scripted.answer(request);
      const { askOpenAiCompatible } = await import('./openai-compatible.ts');
      yield* askOpenAiCompatible(request.engine, request);
    },
  };
}
