import type { Warn } from '../../io/files/read-text.js';
import type { CaseFacts, CaseLabel } from '../cases/case.js';
import { releasedDigestHere } from '../cases/workloads.js';

/** The cases that the baseline timed on the same inputs. Warns of the rest. */
export function comparableCases<Case extends Pick<CaseLabel, 'name' | 'workload' | 'clients'> & CaseFacts>(
  cases: readonly Case[],
  earlierDigest: (name: string) => string | undefined,
  warn: Warn,
): Case[] {
  const absent = cases.map(({ name }) => name).filter((name) => earlierDigest(name) === undefined);
  if (absent.length > 0) warn(`Left out, as the baseline does not have them: ${absent.join(', ')}.`);
  return cases.filter(({ name, workload, clients, digest }) => {
    const earlier = earlierDigest(name);
    if (earlier === undefined) return false;
    if (earlier === digest || earlier === releasedDigestHere(workload, clients)) return true;
    warn(`${name}: the workload differs from the baseline's, so it was not compared.`);
    return false;
  });
}
