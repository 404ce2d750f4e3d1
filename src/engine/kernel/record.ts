import { CAPACITIES, ROW_BYTES, STARTS } from '../layout';

/** A size or an address from the record of a cell. */
export function field(cell: usize, offset: usize): usize {
  return load<usize>(cell + offset);
}

/** The number, within the block, of the first packet of a period. */
export function startOf(cell: usize, period: usize): usize {
  return load<usize>(field(cell, STARTS) + (period << 2));
}

export function capacitiesIn(cell: usize, period: usize): usize {
  return field(cell, CAPACITIES) + period * field(cell, ROW_BYTES);
}
