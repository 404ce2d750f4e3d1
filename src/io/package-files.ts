import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a file that ships with the package, from src/ and dist/ alike. */
export function packageFile(relativePath: string): string {
  return fileURLToPath(new URL(`../../${relativePath}`, import.meta.url));
}

export const PACKAGE_VERSION: string = JSON.parse(readFileSync(packageFile('package.json'), 'utf8')).version;
