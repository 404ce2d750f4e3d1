import type { KeyPath } from '../../io/documents/document.js';
import type { Warn } from '../../io/files/read-text.js';
import { arrivalsSchema } from '../schema/arrivals.js';
import { type CellSettings, cellSchema, type WrittenCell } from '../schema/cell.js';
import { channelSchema } from '../schema/channel.js';
import type { WrittenScenario } from '../schema/scenario.js';
import type { MeasuredFiles } from './measured-files.js';
import type { OverriddenDocument } from './overrides.js';

/** What every step of resolving a scenario needs. */
export interface Resolving {
  readonly document: OverriddenDocument;
  readonly files: MeasuredFiles;
  readonly warn: Warn;
}

/** One entry of `cells` with the `defaults` filled in. It stands for a cell of each of its operators in each of its regions. */
export interface CellEntry extends Pick<WrittenCell, 'operator' | 'region'> {
  readonly settings: CellSettings;
  /** Where the user wrote what is at this path in the entry: in the entry itself, or in `defaults`. */
  pathOf(path: KeyPath): KeyPath;
}

type CellKey = keyof WrittenCell;

const CELL_KEYS = Object.keys(cellSchema.shape) as CellKey[];

export function entriesOf({ cells, defaults = {} }: WrittenScenario, { document, warn }: Resolving): CellEntry[] {
  const inherits = (cell: WrittenCell, key: CellKey): boolean => cell[key] === undefined && defaults[key] !== undefined;
  for (const key of CELL_KEYS) {
    if (defaults[key] === undefined || document.copiedDefaults.has(key) || cells.some((cell) => inherits(cell, key)))
      continue;
    warn(`${document.place(['defaults', key])}: has no effect, since every cell gives its own ${key}.`);
  }
  const usual: WrittenCell = { arrivals: arrivalsSchema.parse({}), channel: channelSchema.parse({}) };
  return cells.map((cell, index) => {
    const filled = CELL_KEYS.map((key) => [key, cell[key] ?? defaults[key] ?? usual[key]] as const);
    const { operator, region, frames, ...settings }: WrittenCell = Object.fromEntries(
      filled.filter(([key, value]) => value !== undefined || key in cell),
    );
    return {
      operator,
      region,
      // Equal frames only undo a default: the cell is then the same as one that never had the key.
      settings: { ...settings, ...(frames && frames.model !== 'equal' && { frames }) } as CellSettings,
      pathOf: (path) => (inherits(cell, path[0] as CellKey) ? ['defaults', ...path] : ['cells', index, ...path]),
    };
  });
}
