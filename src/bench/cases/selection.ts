import { InputError, quote } from '../../io/input-error.js';
import type { OwnCase } from '../own/check.js';
import { nameAllocators } from '../own/program.js';
import type { CaseLabel } from './case.js';
import { labelOf } from './case.js';
import { benchCases } from './cases.js';
import { benchWorkloads } from './workloads.js';

export interface Selection {
  readonly cases: readonly CaseLabel[];
  /** The cases of users' allocators, by the allocator's path. */
  readonly own: ReadonlyMap<string, readonly OwnCase[]>;
}

function filtered<Case extends CaseLabel>(all: readonly Case[], filter: string, whose: string): Case[] {
  const chosen = all.filter(({ name }) => name.includes(filter));
  if (chosen.length > 0) return chosen;
  const implementations = [...new Set(all.map(({ implementation }) => implementation))].join(', ');
  throw new InputError(
    `--filter: no case ${whose} has ${quote(filter)} in its name. Names look like ${all[0].name}, and begin with one of: ${implementations}.`,
  );
}

/** A gate watches the users' allocators if there are any, and the product otherwise. */
export function selectCases(filter: string, paths: readonly string[], gated: boolean): Selection {
  const builtIn = benchCases();
  const workloads = benchWorkloads();
  const taken = builtIn.map(({ implementation }) => implementation);
  const names = nameAllocators(paths, taken);
  const own = new Map(
    paths.map((path, place) => {
      const all = workloads.map(
        ({ name, clients, inputs }): OwnCase => ({ ...labelOf(names[place], name, clients, 'own'), path, inputs }),
      );
      return [path, filtered(all, filter, `of ${path}`)];
    }),
  );
  const timed = builtIn.filter(({ role }) => !gated || role === 'product');
  if (paths.length === 0) return { own, cases: filtered(timed, filter, 'here') };
  const beside = gated ? [] : builtIn.filter(({ name }) => name.includes(filter));
  return { own, cases: [...beside, ...[...own.values()].flat()] };
}
