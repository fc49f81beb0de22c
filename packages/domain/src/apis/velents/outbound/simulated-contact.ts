import type { Channel, ChannelCall, ContactScript } from '../../../ports/channel.ts';
import { sleep } from '../../../ports/clock.ts';
import type { Ports } from '../../../services.ts';

const DEFAULT_SCRIPT: ContactScript = {
  greeting: 'Hello, this is the delivery assistant. Do you have a minute?',
  exchanges: [
    { customer: 'Yes, go ahead.', agent: 'Thank you. Who am I speaking with?' },
    { customer: 'This is Noor.', agent: 'Hello Noor. Which day suits you?', extracted: { customer_name: 'Noor' } },
    { customer: 'Thursday, please.', agent: 'Thursday it is. Goodbye!', extracted: { delivery_day: 'Thursday' } },
  ],
};

/** A channel that dials nobody. It plays the agent's script, or a default one. */
export function simulatedContact({ clock, timeScale }: Pick<Ports, 'clock' | 'timeScale'>): Channel {
  return {
    async open({ script = DEFAULT_SCRIPT, values, signal }) {
      signal.throwIfAborted();
      return fill(script.greeting, values);
    },
    async next({ script = DEFAULT_SCRIPT, exchanges, values, signal }) {
      const step = script.exchanges[exchanges];
      await sleep(clock, (step?.delayMs ?? 0) / timeScale, signal);
      if (!step) return undefined;
      return { customer: fill(step.customer, values), agent: fill(step.agent, values), extracted: step.extracted };
    },
  };
}

function fill(text: string, values: ChannelCall['values']): string {
  return text.replace(/\{([^{}]+)\}/g, (placeholder, key: string) => {
    if (!Object.hasOwn(values, key)) return placeholder;
    return typeof values[key] === 'string' ? values[key] : JSON.stringify(values[key]);
  });
}
