import { InputError } from '../io/input-error.js';
import { Projector } from './projection.js';
import { flattenSharing, type SharingTable, tabulateSharing } from './sharing.js';

export interface ProjectionRequest {
  /** `[region][from][to]` */
  readonly point: SharingTable;
  /** The paper's T and ζ by default. ζ may be a symmetric table by pair. */
  readonly slotsPerPeriod?: number;
  readonly balanceBound?: number | readonly (readonly number[])[];
}

/** The nearest point of Ω, for policies of your own that move S. */
export function project({ point, slotsPerPeriod = 20, balanceBound = 0.001 }: ProjectionRequest): number[][][] {
  const operators = point[0]?.length ?? 0;
  const square = (table: readonly (readonly number[])[]): boolean =>
    table.length === operators && table.every((row) => row.length === operators);
  const sharing = flattenSharing(point);
  if (operators === 0 || !point.every(square) || !sharing.every(Number.isFinite))
    throw new InputError('project: give point as [region][from][to], with finite numbers.');
  const balanceBounds =
    typeof balanceBound === 'number'
      ? new Float64Array(operators ** 2).fill(balanceBound)
      : Float64Array.from(balanceBound.flat());
  if (balanceBounds.length !== operators ** 2 || !balanceBounds.every((bound) => bound >= 0) || !(slotsPerPeriod > 0)) {
    throw new InputError(
      'project: give slotsPerPeriod above 0, and balanceBound as 0 or more: one number, or one for each [from][to].',
    );
  }
  const limits = { operators, regions: point.length, slotsPerPeriod, balanceBounds };
  new Projector(limits).project(sharing);
  return tabulateSharing(limits, sharing);
}
