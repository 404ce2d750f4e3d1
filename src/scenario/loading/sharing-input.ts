import { documentOf, isRecord, readDocument } from '../../io/documents/document.js';
import { checkDocument, formatVersion } from '../../io/documents/schema-check.js';
import type { Warn } from '../../io/files/read-text.js';
import { InputError } from '../../io/input-error.js';
import * as z from '../../io/zod.js';
import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import type { SharingLimits } from '../../model/network.js';
import { flattenSharing, type Sharing, type SharingTable, sharingExcess, sharingSize } from '../../model/sharing.js';
import { sharingTable } from '../../model/values.js';
import { networkOf, type Scenario, scoredPeriods } from '../scenario.js';

/** A user's S in flat form, once it is known to have the right shape and to keep (2) and (3). */
function checkedSupply(limits: SharingLimits, given: unknown, place: string): Sharing {
  const { regions, operators, slotsPerPeriod } = limits;
  const table = checkDocument(sharingTable, documentOf(given, place));
  const fault = (message: string): InputError => new InputError(`${place}: ${message}`);
  if (
    table.length !== regions ||
    table.some((region) => region.length !== operators || region.some((row) => row.length !== operators))
  ) {
    throw fault(
      `has the wrong shape. Give sharing[region][from][to]: ${regions} region(s), each with ${operators} rows of ${operators} numbers.`,
    );
  }
  const sharing = flattenSharing(table);
  const { overLent } = sharingExcess(limits, sharing);
  if (overLent > SLOT_TOLERANCE) {
    throw fault(
      `an operator keeps and gives ${(slotsPerPeriod + overLent).toPrecision(6)} slots in a region. Make each row sum to at most ${slotsPerPeriod}.`,
    );
  }
  return sharing;
}

function checkBalance(limits: SharingLimits, sharing: Sharing, subject: string): void {
  const { imbalance } = sharingExcess(limits, sharing);
  if (imbalance > SLOT_TOLERANCE)
    throw new InputError(
      `${subject} is ${imbalance.toPrecision(4)} slots above its balanceBound. Even the lending out, or raise balanceBound by that much, as with --set balanceBound=NUMBER.`,
    );
}

/** A user's S in flat form, once it is known to have the right shape and to lie in Ω. */
export function checkedSharing(limits: SharingLimits, given: unknown, place: string): Sharing {
  const sharing = checkedSupply(limits, given, place);
  checkBalance(limits, sharing, `${place}: a pair's net lending`);
  return sharing;
}

/** The same for one S, or for a list with one for every scored period, end to end. Such a list keeps (7) on its mean. */
export function checkedSharings(scenario: Scenario, given: unknown, place: string): Sharing {
  const [network, periods] = [networkOf(scenario), scoredPeriods(scenario)];
  if (!(Array.isArray(given) && Array.isArray(given[0]?.[0]?.[0]))) return checkedSharing(network, given, place);
  if (given.length === 1) return checkedSharing(network, given[0], place);
  if (given.length !== periods)
    throw new InputError(
      `${place}: holds a sharing for each of ${given.length} periods, and the scenario scores ${periods}. Give the scenario and the --periods that it was made with, or one sharing[region][from][to].`,
    );
  const mean = new Float64Array(sharingSize(network));
  const all = new Float64Array(periods * mean.length);
  for (const [period, table] of given.entries()) {
    const sharing = checkedSupply(network, table, `${place}[${period}]`);
    all.set(sharing, period * mean.length);
    for (const route of mean.keys()) mean[route] += sharing[route] / periods;
  }
  checkBalance(network, mean, `${place}: a pair's mean net lending`);
  return all;
}

/** Reads one S from a file, or one for every scored period: bare, or under `sharing` as in a schedule. */
export function readSharing(path: string, scenario: Scenario, warn: Warn = () => {}): SharingTable | SharingTable[] {
  const document = readDocument(path, warn);
  const wrapper = z.object({ version: formatVersion, sharing: z.array(z.unknown()) });
  const table = isRecord(document.data) ? checkDocument(wrapper, document).sharing : document.data;
  checkedSharings(scenario, table, `${path}: sharing`);
  return table as SharingTable | SharingTable[];
}
