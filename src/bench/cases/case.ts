/** What is known of a case once its answers have been checked. */
export interface CaseFacts {
  /** A hash of its inputs: timings of different inputs are never compared. */
  readonly digest: string;
  /** Passes over the clients per solve: the mean and the most. */
  readonly passes?: number;
  readonly mostPasses?: number;
  /** For an LP or a user's allocator: the exact answer's total quality less its own, per solve. */
  readonly qoeLoss?: number;
  /** The same for the whole objective, debts or penalties included; for `miss`, an upper bound on it. */
  readonly objectiveLoss?: number;
  /** For a user's allocator: its file's name, and for C the command that compiled it. */
  readonly file?: string;
  readonly compiler?: string;
}

/** Makes this many calls, on the next inputs in the rotation. */
export type RunCalls = (calls: number) => void | Promise<void>;

export const LP_PARTS = ['build', 'solve'] as const;
export type LpPart = (typeof LP_PARTS)[number];

export function partName(name: string, part: string): string {
  return `${name}#${part}`;
}

export interface ReadyCase {
  readonly facts: CaseFacts;
  readonly run: RunCalls;
  /** The halves of an LP's call, to be timed apart. */
  readonly parts?: Readonly<Record<LpPart, RunCalls>>;
}

export interface CaseLabel {
  readonly name: string;
  readonly implementation: string;
  readonly workload: string;
  readonly clients: number;
  /**
   * The gate watches the product, or the user's own allocators. The others are there to be compared with, and an LP is
   * too slow to batch.
   */
  readonly role: 'product' | 'own' | 'baseline' | 'lp';
}

/** The label of a case that is named `implementation/workload/clients`. */
export function labelOf(implementation: string, workload: string, clients: number, role: CaseLabel['role']): CaseLabel {
  return { name: `${implementation}/${workload}/${clients}`, implementation, workload, clients, role };
}

export interface BenchCase extends CaseLabel {
  prepare(): Promise<ReadyCase>;
}
