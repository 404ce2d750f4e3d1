import { mean } from '../../statistics/student.js';
import { inWorkers } from '../worker-pool.js';
import * as design from './design.js';
import { percentAbove } from './references.js';
import type { Stretch, Trial, TrialTask } from './trial-worker.js';

/** Misses are in percent, and shortfall is over the allowance. All but `qoe` are of the light cells. */
export type Reading = Omit<Stretch, 'packets'>;

export function readingOf(stretches: readonly Stretch[]): Reading {
  const meanOf = (key: keyof Stretch): number => mean(stretches.map((stretch) => stretch[key]));
  return {
    qoe: meanOf('qoe'),
    budget: meanOf('budget'),
    misses: (100 * meanOf('misses')) / meanOf('packets'),
    shortfall: meanOf('shortfall') / meanOf('packets'),
  };
}

/** One variant under every seed. */
export class Runs {
  constructor(
    readonly variant: design.Variant,
    readonly hyperperiods: number,
    readonly bySeed: readonly Trial[],
  ) {}

  /** By seed: over the hyperperiods after `from`, up to `to`. */
  between(from: number, to: number): Reading[] {
    return this.bySeed.map(({ curve }) =>
      readingOf(curve.slice((from * curve.length) / this.hyperperiods, (to * curve.length) / this.hyperperiods)),
    );
  }

  /** By seed: over one quarter of the run, counted from 1. */
  quarter(place: number): Reading[] {
    return this.between(((place - 1) * this.hyperperiods) / 4, (place * this.hyperperiods) / 4);
  }

  get end(): Reading[] {
    return this.quarter(4);
  }
}

type Setting = Omit<TrialTask, 'seed'>;

function settingOf(variant: design.Variant, v: number, longHyperperiods?: number): Setting {
  return {
    variant: { ...design.atV(variant, v), label: '' },
    hyperperiods: longHyperperiods ?? design.FIGURE_HYPERPERIODS,
    points: longHyperperiods ? design.LONG_POINTS : design.FIGURE_HYPERPERIODS / design.HYPERPERIODS_PER_POINT,
  };
}

const HINDSIGHT: Setting = { ...settingOf(design.BASE, design.OUR_V), hindsight: true };

/** Every run of a reproduction, seen at one V. */
export class Trials {
  constructor(
    private readonly bySetting: ReadonlyMap<string, readonly Trial[]>,
    readonly longHyperperiods: number,
    private readonly v = design.OUR_V,
  ) {}

  atV(v: number): Trials {
    return new Trials(this.bySetting, this.longHyperperiods, v);
  }

  private runs(variant: design.Variant, setting: Setting): Runs {
    const bySeed = this.bySetting.get(JSON.stringify(setting));
    if (!bySeed) throw new Error(`No runs were planned for ${JSON.stringify(setting)}.`);
    return new Runs(variant, setting.hyperperiods, bySeed);
  }

  /** The runs that the paper's figures are drawn from. */
  short(variant: design.Variant): Runs {
    return this.runs(variant, settingOf(variant, this.v));
  }

  long(variant: design.Variant): Runs {
    return this.runs(variant, settingOf(variant, this.v, this.longHyperperiods));
  }

  /** By seed: the static optimum in hindsight over the end of a short run, at the paper's usual rates. */
  hindsight(): number[] {
    return this.runs(design.BASE, HINDSIGHT).bySeed.map(({ hindsight }) => hindsight as number);
  }

  /** By seed: ABS's percent above no sharing on the same packets, at the end of a short run. */
  gains(variant: design.Variant): number[] {
    const alone = this.short(design.unshared(variant)).end;
    return this.short(variant).end.map(({ qoe }, seed) => percentAbove(qoe, alone[seed].qoe));
  }
}

/** Each distinct run, by its key. */
function plan(longHyperperiods: number): Map<string, Setting> {
  const { RATES, STARTS, STEPS, OUR_V } = design;
  const converging = [...RATES, ...STARTS, ...Object.values(STEPS)];
  const judged = [...converging, design.ARRIVAL_CHANGE, design.CAPACITY_CHANGE];
  const drawn = [...RATES.map(design.unshared), ...design.HYPERPERIODS, ...design.WEIGHTS, design.OURS];
  const vs = [OUR_V, ...design.OTHER_VS];
  const settings = [
    HINDSIGHT,
    ...vs.flatMap((v) => converging.map((variant) => settingOf(variant, v, longHyperperiods))),
    ...vs.flatMap((v) => judged.map((variant) => settingOf(variant, v))),
    ...drawn.map((variant) => settingOf(variant, OUR_V)),
  ];
  return new Map(settings.map((setting) => [JSON.stringify(setting), setting]));
}

export async function runTrials(
  seeds: number,
  longHyperperiods: number,
  threads?: number,
  onProgress?: (done: number, total: number) => void,
): Promise<Trials> {
  const settings = plan(longHyperperiods);
  const bySetting = new Map([...settings.keys()].map((key): [string, Trial[]] => [key, []]));
  // Seed by seed, so that the time that is left can be told from the runs that are done.
  const tasks = Array.from({ length: seeds }, (_, index) =>
    [...settings].map(([key, setting]) => ({ key, task: { ...setting, seed: index + 1 } })),
  ).flat();
  let done = 0;
  await inWorkers<(typeof tasks)[number], TrialTask, Trial>(
    'experiments/reproduce/trial-worker.js',
    tasks.values(),
    async ({ key, task }, run) => {
      (bySetting.get(key) as Trial[])[task.seed - 1] = await run(task);
      onProgress?.(++done, tasks.length);
    },
    threads,
  );
  return new Trials(bySetting, longHyperperiods);
}
