import { isRecord, type KeyPath, type SourceDocument } from '../io/document.js';
import { quote, suggest } from '../io/input-error.js';
import { grouped, LIMITS } from '../io/limits.js';
import { checkDocument, faultAt } from '../io/schema-check.js';
import { kneeQuality } from '../model/guarantee.js';
import { type Resolving, resolveCell } from './resolve-cell.js';
import { checkPolicySettings, resolvePolicyFiles } from './resolve-policies.js';
import { cellName, networkOf, type Scenario } from './scenario.js';
import { type CheckedScenario, scenarioSchema } from './schema/scenario.js';

const DEFAULT_PERIODS = 6000;
/** A knee at a higher rate than this cannot be computed with, let alone reached. */
const HIGHEST_KNEE_MBPS = 1e12;

/** The listed operators or regions, else those that the cells name. */
function resolveNames(checked: CheckedScenario, key: 'operator' | 'region', document: SourceDocument): string[] {
  const listKey = `${key}s` as const;
  const names = checked[listKey] ?? [...new Set(checked.cells.map((cell) => cell[key]))];
  if (names.length > LIMITS[listKey])
    throw faultAt(
      document,
      ['cells'],
      `name ${grouped(names.length)} ${listKey}. Give at most ${grouped(LIMITS[listKey])}.`,
    );
  if (!checked[listKey]) {
    // An operator or region made by a slip of the keyboard would quietly bring T more slots.
    const folded = names.map((name) => name.normalize('NFKC').toLowerCase().replace(/[\s.]/g, ''));
    const twin = folded.findIndex((name, index) => folded.indexOf(name) < index);
    if (twin >= 0) {
      const path = ['cells', checked.cells.findIndex((cell) => cell[key] === names[twin]), key];
      throw faultAt(
        document,
        path,
        `${quote(names[twin])} is nearly ${quote(names[folded.indexOf(folded[twin])])}. Spell them alike, or if they do differ, list both under ${listKey}.`,
      );
    }
  }
  const repeated = names.findIndex((name, index) => names.indexOf(name) < index);
  if (repeated >= 0)
    throw faultAt(document, [listKey, repeated], `${quote(names[repeated])} is listed twice. Remove one.`);
  for (const [index, cell] of checked.cells.entries()) {
    if (names.includes(cell[key])) continue;
    throw faultAt(
      document,
      ['cells', index, key],
      `${quote(cell[key])} is not among the ${listKey}. ${suggest(cell[key], names)} Or add it to ${listKey}.`,
    );
  }
  return names;
}

function checkCellsDistinct({ cells }: CheckedScenario, document: SourceDocument): void {
  const seen = new Map<string, number>();
  for (const [index, cell] of cells.entries()) {
    const key = JSON.stringify([cell.operator, cell.region]);
    if (seen.has(key)) {
      throw faultAt(
        document,
        ['cells', index],
        `the cell ${cellName(cell)} is named twice, here and at cells.${seen.get(key)}. Merge them, or change the operator or region.`,
      );
    }
    seen.set(key, index);
  }
}

function resolvePeriods({ periods, cells }: CheckedScenario, document: SourceDocument): number {
  const recorded = cells.flatMap((cell, index) =>
    (['arrivals', 'channel'] as const).flatMap((key) => {
      const model = cell[key];
      return model.model === 'recorded'
        ? [{ path: ['cells', index, key, 'values'] as KeyPath, rows: model.values.length }]
        : [];
    }),
  );
  const wanted = periods ?? (recorded.reduce((most, { rows }) => Math.max(most, rows), 0) || DEFAULT_PERIODS);
  const short = recorded.find(({ rows }) => rows < wanted);
  if (!short) return wanted;
  throw faultAt(
    document,
    short.path,
    `has ${short.rows} rows but the run has ${wanted} periods. Set periods to at most ${short.rows}, or record more.`,
  );
}

function checkPairs({ balanceBound, operators }: Scenario, document: SourceDocument): void {
  const seen = new Set<string>();
  for (const [index, { between }] of (typeof balanceBound === 'number' ? [] : balanceBound.pairs).entries()) {
    const fault = (message: string): Error => faultAt(document, ['balanceBound', 'pairs', index, 'between'], message);
    const stranger = between.find((name) => !operators.includes(name));
    if (stranger !== undefined) throw fault(`${quote(stranger)} is not an operator. ${suggest(stranger, operators)}`);
    if (between[0] === between[1]) throw fault('names one operator twice. Name two different ones.');
    const key = JSON.stringify(between.toSorted());
    if (seen.has(key)) throw fault('this pair is given twice. Remove one.');
    seen.add(key);
  }
}

function checkAgainstNetwork(scenario: Scenario, document: SourceDocument): void {
  const network = networkOf(scenario);
  const knee = kneeQuality(scenario.guarantee);
  if (network.curves.some((curve) => curve.rateFor(knee) > HIGHEST_KNEE_MBPS)) {
    throw faultAt(
      document,
      ['guarantee', 'minQuality'],
      `minQuality + alpha is ${knee}, which a quality curve of this scenario never reaches. Lower it to that curve's scale.`,
    );
  }
  checkPolicySettings(scenario, network, document);
}

/** Turns what a user wrote into a scenario, or says what is wrong with it. */
export function resolveScenario(resolving: Resolving, defaultName: string): Scenario {
  const { document } = resolving;
  if (
    isRecord(document.data) &&
    !document.data.cells &&
    ['vary', 'tie', 'seeds', 'scenario'].some((key) => key in (document.data as object))
  ) {
    throw faultAt(document, [], 'looks like a sweep, not a scenario. Run it with bandshare sweep.');
  }
  const checked = checkDocument(scenarioSchema, document);
  const operators = resolveNames(checked, 'operator', document);
  const regions = resolveNames(checked, 'region', document);
  checkCellsDistinct(checked, document);
  const periods = resolvePeriods(checked, document);
  const cells = checked.cells.map((cell, index) => resolveCell(cell, index, resolving));
  const clients = cells.reduce((sum, cell) => sum + cell.clients, 0);
  if (clients > LIMITS.clients)
    throw faultAt(document, ['cells'], `hold ${grouped(clients)} clients. Give at most ${grouped(LIMITS.clients)}.`);
  const {
    version,
    name = defaultName,
    slotsPerPeriod,
    periodMs,
    warmup,
    seed,
    balanceBound,
    quality,
    guarantee,
    policies,
  } = checked;
  const scenario = {
    version,
    name,
    operators,
    regions,
    slotsPerPeriod,
    periodMs,
    periods,
    warmup,
    seed,
    balanceBound,
    quality,
    guarantee,
    policies: resolvePolicyFiles(policies, resolving),
    cells,
    ...(checked.wholeSlots && { wholeSlots: true }),
  };
  checkPairs(scenario, document);
  checkAgainstNetwork(scenario, document);
  return scenario;
}
