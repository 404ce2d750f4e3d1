import type { JudgedGuarantee } from '../../experiments/rows/optima.js';
import type { RowSummary } from '../../experiments/study/summary.js';
import type { Guarantee } from '../../model/guarantee.js';
import { ABSENT, rate } from '../number-text.js';
import type { ColumnRole } from '../text-table.js';

export function guaranteeName({ guarantee }: { readonly guarantee: Guarantee }): string {
  return `${rate(1 - guarantee.missRate)} guarantee`;
}

/** Whether a guarantee was kept, and then the figure that decided it, if one is given. */
export function verdict(kept: boolean | undefined, figure?: string): string {
  return kept === undefined ? ABSENT : `${kept ? 'yes' : 'NO'}${figure ? ` ${figure.padStart(6)}` : ''}`;
}

/** Such as 2/3: in how many of the seeds counted the row kept the guarantee. */
export function seedsKept({ kept, counts, basis }: RowSummary, guarantee: JudgedGuarantee): string {
  return kept ? `${kept[guarantee]}/${counts[basis]}` : ABSENT;
}

/** Rounded down, so that 100% means everyone. */
export function satisfiedText(share: number | null | undefined): string {
  return share === null || share === undefined ? ABSENT : `${Math.floor(100 * share + 1e-9)}%`;
}

/** A column of verdicts on the miss guarantee, each with the worst client's misses. */
export function keptRole({ minQuality, missRate }: Guarantee): Omit<ColumnRole, 'name'> {
  return {
    header: `kept ${rate(1 - missRate)}?\nand worst\nmisses`,
    guarantee: 'verdict',
    note: `A packet below quality ${minQuality} is a miss, and the ${rate(1 - missRate)} guarantee is kept if no client misses more than ${rate(missRate)} of its packets.`,
  };
}

export function brokenRulesNote(policy: string, rules: readonly string[]): string {
  return `${policy} broke hard rules (${rules.join(', ')}), so its figures cannot be compared. Run validate on it.`;
}
