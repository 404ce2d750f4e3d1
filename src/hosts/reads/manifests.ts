import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** The package.json files, present or not, that decide what a package's name or a `#name` means in the file `parent`. */
export function manifestsFor(specifier: string, parent: string): string[] {
  const [name] = /^(?:@[^/]+\/)?[^/:]+(?=\/|$)/.exec(specifier) ?? [];
  if (name === undefined) return [];
  const manifests: string[] = [];
  for (let folder = dirname(parent); ; folder = dirname(folder)) {
    const manifest = join(folder, name.startsWith('#') ? '' : join('node_modules', name), 'package.json');
    manifests.push(manifest);
    if (existsSync(manifest) || folder === dirname(folder)) return manifests;
  }
}
