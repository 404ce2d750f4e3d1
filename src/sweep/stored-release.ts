import { basename } from 'node:path';
import { isLapse, type Study } from '../experiments/study/study.js';
import type { Warn } from '../io/files/read-text.js';
import { InputError, unlessInputError } from '../io/input-error.js';
import { PACKAGE_VERSION } from '../io/package-files.js';
import { JobStore } from './job-store.js';
import type { SweepPlan } from './jobs.js';
import { jobsOf } from './jobs.js';
import { EARLIER_RELEASES } from './releases.js';
import { openStudy } from './stored-study.js';

const STATE_LEAKED_IN = ['0.1.0', '0.2.0'];

interface Coverage {
  readonly plan: SweepPlan;
  /** Rows of results.csv: those with a stored job, and all. */
  readonly found: number;
  readonly rows: number;
}

function coverageOf(plan: SweepPlan, stores: readonly JobStore[]): Coverage {
  let [found, rows] = [0, 0];
  for (const { key } of jobsOf(plan)) {
    rows++;
    if (stores.some((store) => store.read(key))) found++;
  }
  return { plan, found, rows };
}

/** The version behind the folder's results, and how many rows they hold; nothing if there are none or they are damaged. */
function resultsIn(folder: string): { software: Study['software']; found: number } | undefined {
  return unlessInputError(() => {
    const { software = {}, runs } = openStudy(folder);
    let found = 0;
    for (const { rows } of runs) found += rows.filter((row) => !isLapse(row) || row.status !== 'missing').length;
    return { software, found };
  });
}

/**
 * The plan as read by the release whose jobs cover most of it, since one table must not mix two versions' figures.
 * Refuses, before anything is written, where gathering would put `missing` in place of another version's results.
 */
export function planToGather(current: SweepPlan, out: string, others: readonly string[], warn: Warn): SweepPlan {
  const stores = [out, ...others].map((folder) => new JobStore(folder));
  let best = coverageOf(current, stores);
  for (const release of EARLIER_RELEASES) {
    if (best.found === best.rows) break;
    const earlier = coverageOf(current.inRelease(release), stores);
    if (earlier.found * best.rows > best.found * earlier.rows) best = earlier;
  }
  const { plan, found, rows } = best;
  const version = plan.release?.version ?? PACKAGE_VERSION;
  const results = resultsIn(out);
  const writer = results?.software.bandshare;
  const foreign = writer !== PACKAGE_VERSION || version !== PACKAGE_VERSION;
  if (results && foreign && found < rows && found < results.found)
    throw new InputError(
      `${out}: holds ${results.found} rows of results from bandshare ${writer}, but stored jobs were found for only ${found} of this sweep's ${rows}, so nothing was changed. Read them with bandshare table, give the sweep file that made them, or run the sweep into another folder.`,
    );
  if (found === 0 && stores.some((store) => !store.isEmpty()))
    throw new InputError(
      `${[out, ...others].join(', ')}: no stored job belongs to this sweep, so nothing was changed. Give the sweep file that made them, or upgrade bandshare if a later version did.`,
    );
  if (!plan.release) return plan;
  warn(
    `${out}: the jobs gathered are those of bandshare ${version}. For the figures of ${PACKAGE_VERSION}, run the sweep again without --gather or --merge.`,
  );
  const scripts = [...plan.sources.keys()].filter((file) => /\.[cm]?[jt]s$/.test(file));
  if (scripts.length > 0 && STATE_LEAKED_IN.includes(version))
    warn(
      `${out}: bandshare ${version} kept a policy's top-level variables from one job to the next. If ${scripts.map((file) => basename(file)).join(' or ')} changes any as it plays, its figures are wrong; run the sweep again.`,
    );
  return { ...plan, software: results && writer === version ? results.software : { bandshare: version } };
}
