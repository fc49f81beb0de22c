/** State that a fault keeps for each conversation, token or the like. It is made when it is first asked for. */
export function perKey<State>(initial: () => State): (key: string | undefined) => State {
  const states = new Map<string | undefined, State>();
  return (key) => {
    if (!states.has(key)) states.set(key, initial());
    return states.get(key) as State;
  };
}
