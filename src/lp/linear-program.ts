/** Maximise `offset + objective · x` over bounded columns and ranged rows. The matrix is stored by column. */
export interface LinearProgram {
  readonly offset: number;
  readonly objective: Float64Array;
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  /** The columns that must take whole values. */
  readonly integers: readonly number[];
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** Column j's entries are those from `starts[j]` up to `starts[j + 1]`; no row appears twice among them. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

export type Term = readonly [column: number, value: number];

export class ProgramBuilder {
  offset = 0;
  private readonly objective: number[] = [];
  private readonly columnLower: number[] = [];
  private readonly columnUpper: number[] = [];
  private readonly integers: number[] = [];
  private readonly rowLower: number[] = [];
  private readonly rowUpper: number[] = [];
  private readonly starts: number[] = [];
  private readonly rows: number[] = [];
  private readonly values: number[] = [];
  /** By row: where its latest entry is. */
  private readonly latestEntry: number[] = [];

  get columnCount(): number {
    return this.objective.length;
  }

  addRow(lower: number, upper: number): number {
    this.latestEntry.push(-1);
    this.rowLower.push(lower);
    return this.rowUpper.push(upper) - 1;
  }

  addColumn(objective: number, lower = 0, upper = Infinity): number {
    this.starts.push(this.rows.length);
    this.columnLower.push(lower);
    this.columnUpper.push(upper);
    return this.objective.push(objective) - 1;
  }

  addIntegerColumn(objective: number, lower: number, upper: number): number {
    this.integers.push(this.columnCount);
    return this.addColumn(objective, lower, upper);
  }

  /** Adds to the latest column's entry in `row`. Repeats are summed, since they would abort glpk.js. */
  addEntry(row: number, value: number): void {
    if (value === 0) return;
    if (this.latestEntry[row] >= this.starts[this.starts.length - 1]) {
      this.values[this.latestEntry[row]] += value;
      return;
    }
    this.latestEntry[row] = this.rows.push(row) - 1;
    this.values.push(value);
  }

  build(): LinearProgram {
    const starts = new Int32Array(this.starts.length + 1).fill(this.rows.length);
    starts.set(this.starts);
    return {
      offset: this.offset,
      objective: new Float64Array(this.objective),
      columnLower: new Float64Array(this.columnLower),
      columnUpper: new Float64Array(this.columnUpper),
      integers: this.integers,
      rowLower: new Float64Array(this.rowLower),
      rowUpper: new Float64Array(this.rowUpper),
      starts,
      rows: new Int32Array(this.rows),
      values: new Float64Array(this.values),
    };
  }
}

/** The matrix by row. */
export function termsByRow({ rowLower, objective, starts, rows, values }: LinearProgram): Term[][] {
  const terms = Array.from(rowLower, (): Term[] => []);
  for (let column = 0; column < objective.length; column++) {
    for (let entry = starts[column]; entry < starts[column + 1]; entry++)
      terms[rows[entry]].push([column, values[entry]]);
  }
  return terms;
}

export function objectiveAt({ offset, objective }: LinearProgram, values: Float64Array): number {
  return objective.reduce((sum, cost, column) => sum + cost * values[column], offset);
}
