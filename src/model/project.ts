import { tolerantOptions, warnOfCall } from '../io/documents/earlier-calls.js';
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

function boundsOf({ balanceBound, ...rest }: ProjectionRequest, operators: number): Float64Array {
  // A network that is spread into the request brings its bounds along, and they must not be passed over.
  if (balanceBound === undefined && 'balanceBounds' in rest && rest.balanceBounds instanceof Float64Array)
    return rest.balanceBounds;
  const bound = balanceBound ?? 0.001;
  if (typeof bound === 'number') return new Float64Array(operators ** 2).fill(bound);
  return Float64Array.from(Array.from(bound).flat());
}

/** The nearest point of Ω, for policies of your own that move S. */
export function project(given: ProjectionRequest): number[][][] {
  const ofNetwork = Reflect.get(Object(given), 'balanceBounds') instanceof Float64Array;
  const request = tolerantOptions('project', given, {
    point: 'list',
    slotsPerPeriod: 'number',
    ...(!ofNetwork && { balanceBound: 'any' }),
  });
  const { point, slotsPerPeriod = 20 } = request;
  const operators = point?.[0]?.length ?? 0;
  const square = (table: readonly (readonly number[])[]): boolean =>
    Array.isArray(table) &&
    table.length === operators &&
    table.every((row) => Array.isArray(row) && row.length === operators);
  if (operators === 0 || !point.every(square) || !flattenSharing(point).every(Number.isFinite))
    throw new InputError('project: give point as [region][from][to], with finite numbers.');
  if (point.some((table) => table.some((row) => !row.every(Number.isFinite))))
    warnOfCall('project: point', 'holds values that are not numbers, which are converted. Give numbers.');
  const sharing = flattenSharing(point);
  const balanceBounds = boundsOf(request, operators);
  if (balanceBounds.length !== operators ** 2 || !balanceBounds.every((bound) => bound >= 0) || !(slotsPerPeriod > 0)) {
    throw new InputError(
      'project: give slotsPerPeriod above 0, and balanceBound as 0 or more: one number, or one for each [from][to].',
    );
  }
  const limits = { operators, regions: point.length, slotsPerPeriod, balanceBounds };
  new Projector(limits).project(sharing);
  return tabulateSharing(limits, sharing);
}
