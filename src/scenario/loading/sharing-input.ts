import { documentOf, isRecord, readDocument } from '../../io/documents/document.js';
import { checkDocument, formatVersion } from '../../io/documents/schema-check.js';
import type { Warn } from '../../io/files/read-text.js';
import { InputError } from '../../io/input-error.js';
import * as z from '../../io/zod.js';
import { SLOT_TOLERANCE } from '../../model/guarantee.js';
import type { SharingLimits } from '../../model/network.js';
import { flattenSharing, type Sharing, type SharingTable, sharingExcess } from '../../model/sharing.js';
import { sharingTable } from '../../model/values.js';

/** A user's S in flat form, once it is known to have the right shape and to lie in Ω. */
export function checkedSharing(limits: SharingLimits, given: unknown, place: string): Sharing {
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
  const { overLent, imbalance } = sharingExcess(limits, sharing);
  if (overLent > SLOT_TOLERANCE) {
    throw fault(
      `an operator keeps and gives ${(slotsPerPeriod + overLent).toPrecision(6)} slots in a region. Make each row sum to at most ${slotsPerPeriod}.`,
    );
  }
  if (imbalance > SLOT_TOLERANCE) {
    throw fault(
      `a pair's net lending is ${imbalance.toPrecision(4)} slots above its balanceBound. Even the lending out, or raise balanceBound.`,
    );
  }
  return sharing;
}

/** Reads S from a file: `[region][from][to]`, bare or under `sharing`, or the schedule of a static optimum. */
export function readSharing(path: string, limits: SharingLimits, warn: Warn = () => {}): SharingTable {
  const document = readDocument(path, warn);
  const wrapper = z.object({ version: formatVersion, sharing: z.array(z.unknown()) });
  let table = isRecord(document.data) ? checkDocument(wrapper, document).sharing : document.data;
  if (Array.isArray(table) && Array.isArray(table[0]?.[0]?.[0])) {
    if (table.length > 1)
      throw new InputError(
        `${path}: holds a sharing for each of ${table.length} periods. Give one, as sharing[region][from][to].`,
      );
    table = table[0];
  }
  checkedSharing(limits, table, `${path}: sharing`);
  return table as SharingTable;
}
