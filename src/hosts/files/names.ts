import { basename, parse, sep } from 'node:path';
import { RESERVED_NAMES } from '../../policies/registry.js';

/** The suffixes of a path, from the shortest: p.mjs, a/p.mjs, and so on. */
function endsOf(file: string): string[] {
  const parts = file.split(sep);
  return parts.map((_, place) => parts.slice(-place - 1).join('/'));
}

/** The name of a policy whose file gives none: the file's, with its ending only if it would pass for a built-in one. */
export function nameOfFile(file: string): string {
  return [parse(file).name, ...endsOf(file)].find((name) => !RESERVED_NAMES.includes(name)) as string;
}

/**
 * The names of the policies of one table. A file whose name another policy has too takes the shortest end of its path
 * that tells it apart. A policy that is listed twice keeps its name, for the caller to refuse.
 */
export function distinctNames(policies: readonly { readonly name: string; readonly file?: string }[]): string[] {
  const clashing = policies.filter(({ name, file }) =>
    policies.some((other) => other.name === name && other.file !== file),
  );
  return policies.map((policy) => {
    const { name, file } = policy;
    if (file === undefined || !clashing.includes(policy)) return name;
    const rivals = clashing.flatMap((other) =>
      other.file !== undefined && other.file !== file && basename(other.file) === basename(file) ? [other.file] : [],
    );
    const taken = [...RESERVED_NAMES, ...policies.map((other) => other.name)];
    // The folder that holds them all may have another name on another machine, so it is never part of a name.
    const isWhole = (end: string): boolean => rivals.every((rival) => rival.startsWith(file.slice(0, -end.length)));
    const tellsApart = (end: string): boolean => isWhole(end) || !rivals.flatMap(endsOf).includes(end);
    return endsOf(file).find((end) => !taken.includes(end) && tellsApart(end)) ?? name;
  });
}
