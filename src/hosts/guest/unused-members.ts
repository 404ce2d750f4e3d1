// Warns of members that neither bandshare nor the policy uses. They are likely mistakes, but other code may need them.

import { distance } from 'fastest-levenshtein';
import { withoutRepeats } from '../../io/files/read-text.js';
import { PART_NAMES } from './shapes.js';

const EXPORT_NAMES = ['name', 'declaredSettings', 'create'];
/** The most edits between a misspelt name and the right one: enough for two swapped letters. */
const MOST_SLIPS = 2;

const writeOnce = withoutRepeats((line) => void process.stderr.write(line));

/** Warns once, however many runs there are. It writes to standard error, since a run has no `onWarning`. */
function warn(policy: string, text: string): void {
  writeOnce(`warning: Policy ${policy}: ${text}\n`);
}

/** An object's own members and those of its classes. No getter is run. */
function membersOf(owner: object): [name: string, descriptor: PropertyDescriptor][] {
  if (owner === null || owner === Object.prototype) return [];
  return [...Object.entries(Object.getOwnPropertyDescriptors(owner)), ...membersOf(Object.getPrototypeOf(owner))];
}

/** The source of all its functions except `name` and the constructor, whose source is the whole class. */
function sourceBeside(owner: object, name: string): string {
  return membersOf(owner)
    .filter(([other]) => other !== name && other !== 'constructor')
    .flatMap(([, { value, get }]) => [value, get].filter((code) => typeof code === 'function'))
    .map((code) => Function.prototype.toString.call(code))
    .join('\n');
}

export function callsOwn(owner: object, name: string): boolean {
  return sourceBeside(owner, name).includes(`this.${name}(`);
}

function unmentioned(owner: object, known: readonly string[]): [name: string, descriptor: PropertyDescriptor][] {
  return membersOf(owner).filter(
    ([name]) =>
      ![...known, 'constructor'].includes(name) &&
      !name.startsWith('_') &&
      !sourceBeside(owner, name)
        .split(/[^\p{L}\d_$]+/u)
        .includes(name),
  );
}

function meantBy(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase().replaceAll('_', '');
  return known.find((member) => distance(typed, member.toLowerCase()) <= (member.length > 6 ? MOST_SLIPS : 1));
}

interface Use {
  readonly inherits: boolean;
  readonly usesExchange: boolean;
  /** The members that came from `inherit`. */
  readonly given?: object;
}

export function warnOfUnused(policy: string, owner: object, { inherits, usesExchange, given = {} }: Use): void {
  const known = [...PART_NAMES.filter((name) => usesExchange || name !== 'exchange'), 'prices', 'inheritsScheduler'];
  // Only object literals are warned of unknown members. A class may hold more, such as code to train the policy.
  const isLiteral = membersOf(owner).every(([name]) => name !== 'constructor');
  for (const [name, { value }] of unmentioned(owner, [...known, ...Object.keys(given)])) {
    if (value === undefined) continue;
    const [meant, isMethod] = [meantBy(name, PART_NAMES), typeof value === 'function'];
    const unused = `it has ${name}, which is never used`;
    if (name === 'exchange')
      warn(policy, `${unused}, ${isMethod ? 'since it has renegotiate too. Keep one.' : 'since it is no function.'}`);
    else if (meant) warn(policy, `${unused}; ${meant} may be meant.`);
    else if (isLiteral && isMethod)
      warn(policy, `${unused}. Remove it, or start its name with _. A policy's members are ${PART_NAMES.join(', ')}.`);
    else if (isLiteral && inherits)
      warn(
        policy,
        `${unused}. If it is a setting of the built-in policy, give it as in inherit(base, parts, { ${name} }).`,
      );
  }
}

/** Warns of a file's exports that are misspelt, or that belong in the policy itself. */
export function warnOfStrayExports(policy: string, exported: object): void {
  for (const [name] of unmentioned(exported, EXPORT_NAMES)) {
    const meant = meantBy(name, ['declaredSettings']);
    if (meant) warn(policy, `its file exports ${name}, which is never used; ${meant} may be meant.`);
    else if (PART_NAMES.some((part) => part === name))
      warn(policy, `its file exports ${name}, which is never used. Put it in the policy that create returns.`);
  }
}
