// A member that neither bandshare nor the policy itself uses is likely a slip, but may be there for other code.

import { distance } from 'fastest-levenshtein';
import { withoutRepeats } from '../../io/files/read-text.js';
import { PART_NAMES } from './shapes.js';

const EXPORT_NAMES = ['name', 'declaredSettings', 'create'];
/** Enough for two letters that changed places. */
const MOST_SLIPS = 2;

const writeOnce = withoutRepeats((line) => void process.stderr.write(line));

/** Once, however many runs there are. A run has no other way to the user than standard error. */
function warn(policy: string, text: string): void {
  writeOnce(`warning: Policy ${policy}: ${text}\n`);
}

/** Its own and those of its classes. No getter is run. */
function membersOf(owner: object): [name: string, descriptor: PropertyDescriptor][] {
  if (owner === null || owner === Object.prototype) return [];
  return [...Object.entries(Object.getOwnPropertyDescriptors(owner)), ...membersOf(Object.getPrototypeOf(owner))];
}

/** The source of its functions but `name`. That of a constructor is its whole class, and so is left out. */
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
  /** What `inherit` put there. */
  readonly given?: object;
}

export function warnOfUnused(policy: string, owner: object, { inherits, usesExchange, given = {} }: Use): void {
  const known = [...PART_NAMES.filter((name) => usesExchange || name !== 'exchange'), 'prices', 'inheritsScheduler'];
  // A class may well hold more than the policy needs, such as the means to train it. So may a whole policy's data.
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

/** Of the export of a policy file. */
export function warnOfStrayExports(policy: string, exported: object): void {
  for (const [name] of unmentioned(exported, EXPORT_NAMES)) {
    const meant = meantBy(name, ['declaredSettings']);
    if (meant) warn(policy, `its file exports ${name}, which is never used; ${meant} may be meant.`);
    else if (PART_NAMES.some((part) => part === name))
      warn(policy, `its file exports ${name}, which is never used. Put it in the policy that create returns.`);
  }
}
