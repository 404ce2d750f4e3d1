export interface MarkovSettings {
  readonly leave: readonly [number, number];
  readonly together: boolean;
}

/** Two-state chains, one for each client or one for all, that start in their stationary distribution. */
export class MarkovChains {
  private readonly states: Uint8Array;

  constructor(
    private readonly settings: MarkovSettings,
    clients: number,
    private readonly random: () => number,
  ) {
    const [first, second] = settings.leave;
    const shareInSecond = first === 0 ? 0 : first / (first + second);
    this.states = Uint8Array.from({ length: settings.together ? 1 : clients }, () =>
      random() < shareInSecond ? 1 : 0,
    );
  }

  /** Moves every chain on, and writes each client's value for its new state. */
  step(valueByState: readonly number[], values: Float64Array): void {
    const { states, random } = this;
    const { leave, together } = this.settings;
    for (let chain = 0; chain < states.length; chain++) if (random() < leave[states[chain]]) states[chain] ^= 1;
    for (let client = 0; client < values.length; client++) values[client] = valueByState[states[together ? 0 : client]];
  }
}
