import { isRecord, type SourceDocument } from '../../io/documents/document.js';
import { checkDocument, faultAt } from '../../io/documents/schema-check.js';
import { withoutRepeats } from '../../io/files/read-text.js';
import { quote, suggest } from '../../io/input-error.js';
import { grouped, LIMITS } from '../../io/limits.js';
import { kneeQuality } from '../../model/guarantee.js';
import { networkOf, type Scenario } from '../scenario.js';
import { scenarioSchema } from '../schema/scenario.js';
import { type CellEntry, entriesOf, type Resolving } from './cell-entries.js';
import { resolveNames } from './cell-names.js';
import { resolveCell } from './resolve-cell.js';
import { checkPolicySettings, resolvePolicyFiles } from './resolve-policies.js';

const DEFAULT_PERIODS = 6000;
/** A knee at a higher rate than this cannot be computed with, let alone reached. */
const HIGHEST_KNEE_MBPS = 1e12;

function resolvePeriods(periods: number | undefined, entries: readonly CellEntry[], document: SourceDocument): number {
  const recorded = entries.flatMap(({ settings, pathOf }) =>
    (['arrivals', 'channel'] as const).flatMap((key) => {
      const model = settings[key];
      return model.model === 'recorded' ? [{ path: pathOf([key, 'values']), rows: model.values.length }] : [];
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
  const { data } = document;
  if (isRecord(data) && !data.cells && ['vary', 'tie', 'seeds', 'scenario'].some((key) => key in data))
    throw faultAt(document, [], 'looks like a sweep, not a scenario. Run it with bandshare sweep.');
  const checked = checkDocument(scenarioSchema, document);
  const entries = entriesOf(checked, resolving);
  const { operators, regions, pairs } = resolveNames(checked, entries, resolving);
  const periods = resolvePeriods(checked.periods, entries, document);
  // A doubtful value in `defaults` is met once for each entry that takes it.
  const warn = withoutRepeats(resolving.warn);
  const cells = entries.flatMap((entry, index) => {
    const settings = resolveCell(entry, { ...resolving, warn });
    return pairs[index].map((pair) => ({ ...pair, ...settings }));
  });
  const clients = cells.reduce((sum, cell) => sum + cell.clients, 0);
  if (clients > LIMITS.clients)
    throw faultAt(document, ['cells'], `hold ${grouped(clients)} clients. Give at most ${grouped(LIMITS.clients)}.`);
  // Job keys hash the keys in this order.
  const scenario = {
    version: checked.version,
    name: checked.name ?? defaultName,
    operators,
    regions,
    slotsPerPeriod: checked.slotsPerPeriod,
    periodMs: checked.periodMs,
    periods,
    warmup: checked.warmup,
    seed: checked.seed,
    balanceBound: checked.balanceBound,
    quality: checked.quality,
    guarantee: checked.guarantee,
    policies: resolvePolicyFiles(checked.policies, resolving),
    cells,
    ...(checked.wholeSlots && { wholeSlots: true }),
  };
  checkPairs(scenario, document);
  checkAgainstNetwork(scenario, document);
  return scenario;
}
