import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { arch, availableParallelism, cpus, platform } from 'node:os';
import { join } from 'node:path';
import { unlessThrown } from '../input-error.js';
import { PACKAGE_VERSION } from '../package-files.js';

/** What a timing depends on. It names no host or user, since results get published. */
export interface Machine {
  readonly cpu: string;
  readonly cores: number;
  readonly system: string;
  readonly node: string;
}

export function thisMachine(): Machine {
  return {
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: availableParallelism(),
    system: `${platform()} ${arch()}`,
    node: process.versions.node,
  };
}

export function describeMachine({ cpu, cores, system, node }: Machine): string {
  return `${cpu}, ${cores} cores, ${system}, Node ${node}`;
}

function installedVersion(name: string): string {
  for (const folder of createRequire(import.meta.url).resolve.paths(name) ?? []) {
    const manifest = unlessThrown(() => JSON.parse(readFileSync(join(folder, name, 'package.json'), 'utf8')));
    if (manifest) return manifest.version;
  }
  return 'unknown';
}

/** The versions of everything that a result depends on. */
export function softwareVersions(): Record<string, string> {
  const libraries = ['highs', 'glpk.js', 'javascript-lp-solver', 'seedrandom'];
  return { bandshare: PACKAGE_VERSION, ...Object.fromEntries(libraries.map((name) => [name, installedVersion(name)])) };
}
