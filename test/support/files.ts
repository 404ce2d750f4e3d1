import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const ROOT = resolve(import.meta.dirname, '../..');

export const reference = (name) => JSON.parse(readFileSync(join(ROOT, 'fixtures/reference', `${name}.json`), 'utf8'));
export const referenceScenario = (name) => join(ROOT, 'fixtures/reference/scenarios', `${name}.json`);

/** A folder for one test file. The function returned gives a path in it, and writes the file if given content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), 'bandshare-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name, content?) => {
    const path = join(folder, name);
    if (content === undefined) return path;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
    return path;
  };
}
