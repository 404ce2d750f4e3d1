import { existsSync, statSync } from 'node:fs';
import paths, { resolve } from 'node:path';
import { inRowOrder, type OptimumName } from '../experiments/rows/optima.js';
import { deadlineFor, inWorkers, type RunTask } from '../experiments/worker-pool.js';
import { fileBehind, isUsersPolicy } from '../hosts/choices.js';
import { distinctNames } from '../hosts/files/names.js';
import { digestPath } from '../hosts/reads/digest.js';
import type { SourceDocument } from '../io/documents/document.js';
import { faultAt } from '../io/documents/schema-check.js';
import { noteInput } from '../io/files/inputs.js';
import { InputError, isInputError, messageOf, quote } from '../io/input-error.js';
import { ThreadFault } from '../io/process/thread.js';
import { isBuiltInPolicy, isPolicyFile } from '../policies/registry.js';
import { checkClaimed, checkKinds, type Declaration } from '../policies/settings.js';
import { lineageOf } from '../policies/variants.js';
import type { Scenario } from '../scenario/scenario.js';

/** What one job plays or solves. A policy with no `file` is built in, or a variant, which each point defines. */
export type Entrant =
  | { readonly kind: 'optimum'; readonly name: OptimumName }
  | { readonly kind: 'policy'; readonly name: string; readonly file?: string };

/** A policy file, as it was when the sweep was planned. */
export interface PolicySource extends Declaration {
  readonly digest: string;
}

export interface Entrants {
  readonly entrants: readonly Entrant[];
  /** By absolute path. */
  readonly sources: ReadonlyMap<string, PolicySource>;
}

interface Listed {
  readonly optima: readonly OptimumName[];
  readonly policies: readonly string[];
  readonly timeLimit?: number;
}

/** As in `node:path`, whose own type would make the library's users install Node's types. */
interface PathRules {
  isAbsolute(path: string): boolean;
  join(...parts: string[]): string;
}

/** The file that an entry of `policies` names in a sweep that lies in `folder`; nothing if it is a policy's name. */
export function policyFileIn(folder: string, text: string, system: PathRules = paths): string | undefined {
  if (!isPolicyFile(text)) return undefined;
  return system.isAbsolute(text) ? text : system.join(folder, text);
}

/** Loads the file on a thread of its own, so that it cannot crash or block the sweep. */
async function sourceOf(file: string, timeLimit: number | undefined): Promise<PolicySource> {
  if (!existsSync(file) || !statSync(file).isFile())
    throw new InputError(`${file}: no such file. Check the path of the policy.`);
  noteInput(file);
  const digest = digestPath(resolve(file));
  let declaration!: Declaration;
  const load = async (task: string, run: RunTask<string, Declaration>): Promise<void> => {
    const signal = deadlineFor(timeLimit);
    declaration = await run(task, signal).catch((error) => {
      if (error instanceof ThreadFault) throw error;
      if (signal?.aborted)
        throw new InputError(
          `${file}: loading it ran past the time limit of ${timeLimit} s. Mend it, or raise timeLimit.`,
        );
      const message = messageOf(error);
      throw new InputError(message.includes(file) ? message : `${file}: cannot be loaded: ${message}. Mend it.`);
    });
  };
  await inWorkers('sweep/guest-worker.js', [file].values(), load, 1);
  return { ...declaration, digest };
}

/** What a sweep's `optima` and `policies` stand for, once each policy is known to be playable at every point. */
export async function entrantsOf(
  { optima, policies, timeLimit }: Listed,
  scenarios: () => Iterable<Scenario>,
  folder: string,
  document: SourceDocument,
): Promise<Entrants> {
  const sources = new Map<string, PolicySource>();
  const source = async (file: string): Promise<PolicySource> => {
    const known = sources.get(resolve(file)) ?? (await sourceOf(file, timeLimit));
    sources.set(resolve(file), known);
    return known;
  };
  const at = <Result>(place: number, work: Promise<Result>): Promise<Result> =>
    work.catch((error) => {
      throw isInputError(error) ? faultAt(document, ['policies', place], error.message) : error;
    });

  const listed: { kind: 'policy'; name: string; file?: string }[] = [];
  for (const [place, text] of policies.entries()) {
    const file = policyFileIn(folder, text);
    const name = file ? (await at(place, source(file))).name : text;
    listed.push({ kind: 'policy', name, ...(file && { file: resolve(file) }) });
  }
  const names = distinctNames(listed);
  for (const [place, name] of names.entries())
    if (names.indexOf(name) < place)
      throw faultAt(document, ['policies', place], `${quote(name)} is named twice. Remove or rename one.`);
  const played = listed.map((entrant, place) => ({ ...entrant, name: names[place] }));

  const declarationOf = async ({ name, file }: (typeof played)[number], scenario: Scenario): Promise<Declaration[]> => {
    if (file) return [await source(file)];
    const behind = fileBehind(name, scenario);
    if (!behind && !isUsersPolicy(name, scenario.policies)) return [];
    if (!behind)
      throw new InputError('a registered policy cannot reach the worker threads. Give the path of its file.');
    const [base, changes] = [await source(behind), lineageOf(name, scenario.policies)?.changes ?? {}];
    checkClaimed([base], changes, `policies.${name}`);
    checkKinds(base, changes, `policies.${name}`);
    return [base];
  };
  for (const scenario of policies.every(isBuiltInPolicy) ? [] : scenarios()) {
    const declarations: Declaration[] = [];
    for (const [place, entrant] of played.entries())
      declarations.push(...(await at(place, declarationOf(entrant, scenario))));
    const path = `${document.place([])}: policies.custom`;
    checkClaimed(declarations, scenario.policies.custom, path);
    for (const declaration of declarations) checkKinds(declaration, scenario.policies.custom, path);
  }

  const entrants: Entrant[] = [...[...new Set(optima)].map((name) => ({ kind: 'optimum', name }) as const), ...played];
  if (entrants.length === 0)
    throw faultAt(document, ['policies'], 'there is nothing to run. Name a policy or an optimum.');
  return { entrants: inRowOrder(entrants), sources };
}
