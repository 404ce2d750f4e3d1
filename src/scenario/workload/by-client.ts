/** A setting that is one number or a list, as one value for each client. */
export function valuesByClient(setting: number | readonly number[], clients: number): Float64Array {
  return typeof setting === 'number' ? new Float64Array(clients).fill(setting) : Float64Array.from(setting);
}

interface Change {
  readonly at: number;
  readonly clients?: readonly number[];
}

/** Returns a function to call at every period in turn. It applies the changes that are due to each client they touch. */
export function scheduleChanges<Each extends Change>(
  changes: readonly Each[],
  clients: number,
  apply: (change: Each, client: number) => void,
): (period: number) => void {
  const pending = changes.toSorted((a, b) => a.at - b.at);
  let next = 0;
  return (period) => {
    for (; next < pending.length && pending[next].at <= period; next++) {
      for (const client of pending[next].clients ?? Array(clients).keys()) apply(pending[next], client);
    }
  };
}
