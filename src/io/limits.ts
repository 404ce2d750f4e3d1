/** Sizes past which input is refused, before any memory is taken for it. docs/scenarios.md lists them. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  /** The YAML parser keeps about 100 bytes for each byte it reads; JSON is not limited in this way. */
  yamlBytes: 8 * 2 ** 20,
  nesting: 32,
  yamlAliases: 10_000,
  /** Values that YAML aliases may expand to. */
  expandedValues: 20_000_000,
  tableBytes: 64 * 2 ** 20,
  tableRows: 5_000_000,
  tableColumns: 1_000,
  traceFiles: 10_000,
  operators: 32,
  regions: 1_000,
  clientsPerCell: 100_000,
  clients: 1_000_000,
  periods: 100_000_000,
  /** Clients × scored periods in an optimum, which holds its workload whole. */
  heldClientPeriods: 100_000_000,
  /** Clients × periods that `record` writes out. */
  writtenClientPeriods: 10_000_000,
  /** Cells × hyperperiods that `simulate` lists. */
  listedCellHyperperiods: 20_000_000,
  /** Cells × periods that `abs-plus` remembers, at 80 bytes each: its default memory in the largest network. */
  rememberedCellPeriods: 64_000_000,
  sweepJobs: 1_000_000,
} as const;

/** A whole number with commas. `toLocaleString` would cost every command 25 ms to load its tables. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}
