import { allowed, refused, type Transition } from '../engine/rule.ts';
import type { States } from '../resources/declaration.ts';
import type { Resource } from '../resources/resource.ts';
import { lawsOf } from './rules.ts';

/** What one request must do in one state. */
export interface Step {
  operation: string;
  from: string;
  to: string;
  allowed: boolean;
  body?: Record<string, unknown>;
}

/** The ways in which an operation can be sent in a state. There are none if no transition names it. */
export function stepsFrom({ transitions }: States, from: string, operation: string): Step[] {
  const own = transitions.filter((one) => one.operation === operation);
  const bodies = [...new Map(own.map(({ body }) => [JSON.stringify(body), body])).values()];
  const steps = bodies.map((body): Step => {
    const match = own.find(
      (one) => JSON.stringify(one.body) === JSON.stringify(body) && [one.from].flat().includes(from),
    );
    return { operation, from, to: match?.to ?? from, allowed: match !== undefined, body };
  });
  // Where the body names the state, asking for the one that a thing is in may be accepted or refused.
  return steps.filter((step) => step.allowed || !Object.values(step.body ?? {}).includes(from));
}

/** Each state that a thing can get into, with the shortest way there and all that can be tried in it. */
export function toursOf(states: States): { state: string; way: Step[]; steps: Step[] }[] {
  const operations = [...new Set(states.transitions.map(({ operation }) => operation))];
  const ways = new Map<string, Step[]>([[states.initial, []]]);
  const tours = [];
  for (const [state, way] of ways) {
    const steps = operations.flatMap((operation) => stepsFrom(states, state, operation));
    for (const step of steps) if (!ways.has(step.to)) ways.set(step.to, [...way, step]);
    tours.push({ state, way, steps });
  }
  return tours;
}

/** The arrows of a resource's state diagram. */
export function transitionsOf(resource: Resource): Transition[] {
  const { name, states } = resource;
  const rule = lawsOf(resource).states;
  const steps = states ? toursOf(states).flatMap((tour) => tour.steps) : [];
  const distinct = new Map(steps.map((step) => [`${step.from} ${step.operation} ${step.to}`, step]));
  return [...distinct.values()].map(({ from, operation, to, allowed: isAllowed }) =>
    isAllowed ? allowed(name, from, operation, to, rule) : refused(name, from, operation, rule),
  );
}
