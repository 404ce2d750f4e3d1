import { mkdirSync, statSync } from 'node:fs';
import { basename, extname, parse } from 'node:path';
import { InputError, unlessThrown } from '../../io/input-error.js';
import { packageFile } from '../../io/package-files.js';
import { STEADY_COMPILATION } from '../probe.js';
import { compileC } from './compile-c.js';
import type { Program, Source } from './protocol.js';

const EXTENSIONS = ['.mjs', '.js', '.cjs', '.ts', '.mts', '.cts', '.c'];

function checkFile(path: string): void {
  const stats = unlessThrown(() => statSync(path));
  if (!stats) throw new InputError(`${path}: no such file. Check the path given to --allocator.`);
  if (!stats.isFile() || !EXTENSIONS.includes(extname(path))) {
    throw new InputError(
      `${path}: --allocator takes a source file ending in ${EXTENSIONS.join(', ')}. Start from ${packageFile('docs/examples/allocator.mjs')} or allocator.c beside it.`,
    );
  }
}

/** Each file's base name, with its extension only where that tells it from another's or from one of `taken`. */
export function nameAllocators(paths: readonly string[], taken: readonly string[]): string[] {
  paths.forEach(checkFile);
  const stems = paths.map((path) => parse(path).name);
  const shared = (stem: string): boolean => taken.includes(stem) || stems.indexOf(stem) !== stems.lastIndexOf(stem);
  const names = paths.map((path, place) => (shared(stems[place]) ? basename(path) : stems[place]));
  for (const [place, name] of names.entries()) {
    const first = names.indexOf(name);
    if (first < place)
      throw new InputError(
        `--allocator: ${paths[first]} and ${paths[place]} would both be named ${name}. Rename one, or give it once.`,
      );
  }
  return names;
}

/** Anything compiled goes into `folder`. */
export async function buildProgram(source: Source, folder: string): Promise<Program> {
  // A relative path, in a flag or one that the allocator opens, must lead to the same version as the file's.
  const cwd = source.relocate?.(process.cwd()) ?? process.cwd();
  mkdirSync(cwd, { recursive: true });
  if (extname(source.path) === '.c') return compileC(source, cwd, folder);
  const host = packageFile('dist/bench/own/host-main.js');
  return { label: source.label, command: [process.execPath, ...STEADY_COMPILATION, host, source.path], cwd };
}
