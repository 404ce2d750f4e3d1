import { type LinearProgram, type Term, termsByRow } from './linear-program.js';

// In both formats the objective's constant is the cost of a column fixed at 1: readers disagree on every other way.

function* sumLines(terms: Iterable<Term>): Generator<string> {
  for (const [column, value] of terms)
    if (value !== 0) yield `  ${value < 0 ? '-' : '+'} ${Math.abs(value)} x${column}\n`;
}

/** CPLEX LP format, maximising. It has no ranges, so a ranged row is written as two. */
export function* cplexLpLines(program: LinearProgram, comment: string): Generator<string> {
  const { objective, offset, rowLower, rowUpper, columnLower, columnUpper, integers } = program;
  yield `\\ ${comment}\nMaximize\n qoe: ${offset} one\n`;
  yield* sumLines(objective.entries());
  yield 'Subject To\n unit: one = 1\n';
  for (const [row, terms] of termsByRow(program).entries()) {
    for (const [suffix, relation, bound] of [
      ['lo', '>=', rowLower[row]],
      ['up', '<=', rowUpper[row]],
    ] as const) {
      if (!Number.isFinite(bound)) continue;
      yield ` r${row}${suffix}:${terms.length === 0 ? ' 0 one' : ''}\n`;
      yield* sumLines(terms);
      yield `  ${relation} ${bound}\n`;
    }
  }
  yield 'Bounds\n';
  const shown = (bound: number): string => (Number.isFinite(bound) ? String(bound) : bound < 0 ? '-inf' : '+inf');
  for (const [column, lower] of columnLower.entries())
    yield ` ${shown(lower)} <= x${column} <= ${shown(columnUpper[column])}\n`;
  if (integers.length > 0) yield 'Generals\n';
  for (const column of integers) yield ` x${column}\n`;
  yield 'End\n';
}

/** Free MPS. Not every reader takes OBJSENSE, so it minimises the negated objective. */
export function* mpsLines(program: LinearProgram, comment: string): Generator<string> {
  const { objective, offset, rowLower, rowUpper, columnLower, columnUpper, starts, rows, values } = program;
  const integers = new Set(program.integers);
  yield `* ${comment}\n* Free MPS. It minimises the negative of the objective.\nNAME bandshare\nROWS\n N minus_qoe\n`;
  for (const [row, upper] of rowUpper.entries())
    yield ` ${upper < Infinity ? 'L' : rowLower[row] > -Infinity ? 'G' : 'N'} r${row}\n`;
  yield `COLUMNS\n one minus_qoe ${-offset}\n`;
  for (const [column, cost] of objective.entries()) {
    if (integers.has(column)) yield ` m${column}a 'MARKER' 'INTORG'\n`;
    yield ` x${column} minus_qoe ${-cost}\n`;
    for (let entry = starts[column]; entry < starts[column + 1]; entry++)
      yield ` x${column} r${rows[entry]} ${values[entry]}\n`;
    if (integers.has(column)) yield ` m${column}b 'MARKER' 'INTEND'\n`;
  }
  yield 'RHS\n';
  for (const [row, upper] of rowUpper.entries()) {
    const side = upper < Infinity ? upper : rowLower[row];
    if (Number.isFinite(side) && side !== 0) yield ` rhs r${row} ${side}\n`;
  }
  yield 'RANGES\n';
  for (const [row, upper] of rowUpper.entries())
    if (Number.isFinite(upper - rowLower[row])) yield ` range r${row} ${upper - rowLower[row]}\n`;
  yield 'BOUNDS\n FX bound one 1\n';
  for (const [column, lower] of columnLower.entries()) {
    if (lower !== 0) yield lower === -Infinity ? ` MI bound x${column}\n` : ` LO bound x${column} ${lower}\n`;
    if (columnUpper[column] < Infinity) yield ` UP bound x${column} ${columnUpper[column]}\n`;
  }
  yield 'ENDATA\n';
}
