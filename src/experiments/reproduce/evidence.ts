import { mean } from '../../statistics/student.js';
import * as design from './design.js';
import type { Trials } from './trials.js';

/** One part of a claim's test. */
export interface Finding {
  readonly text: string;
  readonly passes: boolean;
}

/** "Close to the optimum", in percent of its QoE. */
export const CLOSE = 2;
/** ABS has arrived once its QoE is within this many percent below the static optimum. */
export const ARRIVED = 5;

/** The figures that claims are tested on: means over seeds. */
export class Evidence {
  constructor(private readonly trials: Trials) {}

  optimum(variant: design.Variant, name: 'static' | 'dynamic' = 'static', key: 'qoe' | 'budget' = 'qoe'): number {
    return mean(this.trials.optimum(variant, name).map((reading) => reading[key]));
  }

  end(variant: design.Variant, key: 'qoe' | 'budget' | 'shortfall'): number {
    return mean(this.trials.of(variant).map(({ end }) => end[key]));
  }

  /** Percent above the static optimum. */
  excess(variant: design.Variant, qoe = this.end(variant, 'qoe')): number {
    return 100 * (qoe / this.optimum(variant) - 1);
  }

  curve(variant: design.Variant): number[] {
    const runs = this.trials.of(variant);
    return runs[0].curve.map((_, point) => mean(runs.map(({ curve }) => curve[point].qoe)));
  }

  /** The hyperperiod by which it first arrives; Infinity if it never does. */
  arrival(variant: design.Variant): number {
    return (
      (this.curve(variant).findIndex((qoe) => this.excess(variant, qoe) >= -ARRIVED) + 1 || Infinity) *
      design.HYPERPERIODS_PER_POINT
    );
  }

  close(variant: design.Variant, label = '', qoe?: number): Finding {
    const excess = this.excess(variant, qoe);
    return {
      text: `${label}QoE ${Math.abs(excess).toFixed(1)}% ${excess < 0 ? 'below' : 'above'}`,
      passes: Math.abs(excess) <= CLOSE,
    };
  }

  keepsHinge(variant: design.Variant): Finding {
    const ratio = this.end(variant, 'shortfall');
    return { text: `shortfall ${ratio.toFixed(1)}× the allowance`, passes: ratio <= 1 };
  }

  sooner(variant: design.Variant, other: design.Variant): Finding {
    const [own, theirs] = [this.arrival(variant), this.arrival(other)];
    return { text: `arrives by hyperperiod ${own}, against ${theirs}`, passes: own < theirs };
  }
}
