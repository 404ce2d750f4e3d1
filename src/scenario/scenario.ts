import type { Cell, Network } from '../model/network.js';
import { Curve, type QualityModel } from '../model/quality.js';
import type { Series } from '../traces/trace.js';
import type { CheckedCell, CheckedScenario } from './schema/scenario.js';

export type Arrivals = CheckedCell['arrivals'];
export type Channel = CheckedCell['channel'];
export type Frames = NonNullable<CheckedCell['frames']>;

/** What was read from a file that a scenario names. */
export interface Measured {
  readonly series: Series;
  /** A hash of the series, so that it depends on the content and not on the file's name or encoding. */
  readonly digest: string;
}

export interface ScenarioCell extends Readonly<Omit<CheckedCell, 'clients'>> {
  readonly clients: number;
  /** Capacities in Mbit/s: measured, or worked out from a measured signal. */
  readonly traces?: readonly Measured[];
  readonly loadCurve?: Measured;
  /** Sizes of frames in bytes. */
  readonly frameLogs?: readonly Measured[];
}

/** A checked scenario with its defaults filled in and its files read. Plain data, so it can cross to a worker. */
export interface Scenario extends Readonly<Omit<CheckedScenario, '$schema' | 'cells'>> {
  readonly name: string;
  readonly operators: string[];
  readonly regions: string[];
  readonly periods: number;
  readonly cells: readonly ScenarioCell[];
}

/** The number of periods that scores and optima leave out. */
export function warmupPeriods({ warmup, periods }: Scenario): number {
  // The factor just above 1 keeps 0.29 × 100 from coming out as 28.
  return Math.min(periods - 1, Math.floor(warmup * periods * (1 + 1e-15)));
}

export function scoredPeriods(scenario: Scenario): number {
  return scenario.periods - warmupPeriods(scenario);
}

export function cellName({ operator, region }: Pick<ScenarioCell, 'operator' | 'region'>): string {
  return `${operator} in ${region}`;
}

function balanceBoundsOf({ operators, balanceBound }: Scenario): Float64Array {
  const { default: usual, pairs } =
    typeof balanceBound === 'number' ? { default: balanceBound, pairs: [] } : balanceBound;
  const bounds = new Float64Array(operators.length ** 2).fill(usual);
  for (const { between, bound } of pairs) {
    const [first, second] = between.map((operator) => operators.indexOf(operator));
    bounds[first * operators.length + second] = bounds[second * operators.length + first] = bound;
  }
  return bounds;
}

export function networkOf(scenario: Scenario): Network {
  const known = new Map<string, Curve>();
  const curves: Curve[] = [];
  const addClients = (count: number, model: QualityModel): void => {
    const key = JSON.stringify(model);
    const curve = known.get(key) ?? new Curve(model);
    known.set(key, curve);
    for (let added = 0; added < count; added++) curves.push(curve);
  };
  const cells = scenario.cells.map(({ operator, region, clients, classes = [], quality = scenario.quality }): Cell => {
    const firstClient = curves.length;
    for (const group of classes) addClients(group.clients, group.quality);
    addClients(firstClient + clients - curves.length, quality);
    return {
      operator: scenario.operators.indexOf(operator),
      region: scenario.regions.indexOf(region),
      clients,
      firstClient,
    };
  });
  return {
    operators: scenario.operators.length,
    regions: scenario.regions.length,
    slotsPerPeriod: scenario.slotsPerPeriod,
    balanceBounds: balanceBoundsOf(scenario),
    guarantee: { ...scenario.guarantee },
    cells,
    curves,
    ...(scenario.wholeSlots && { wholeSlots: true }),
  };
}

/** The scenario as a user would write it, with every key filled in. */
export function settingsOf({ cells, ...rest }: Scenario): CheckedScenario {
  return {
    ...rest,
    cells: cells.map(({ traces: _traces, loadCurve: _loadCurve, frameLogs: _frameLogs, ...cell }) => cell),
  };
}

/** The cell with its files' contents in place of their paths. Stored job keys hash this, in this order of keys. */
export function contentOf({ traces, loadCurve, frameLogs, channel, arrivals, ...cell }: ScenarioCell): object {
  return {
    ...cell,
    channel: traces ? { traces: traces.map(({ digest }) => digest), changes: channel.changes } : channel,
    arrivals: loadCurve ? { ...arrivals, file: loadCurve.digest } : arrivals,
    ...(frameLogs && { frames: frameLogs.map(({ digest }) => digest) }),
  };
}
