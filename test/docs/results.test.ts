import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withSection } from '../../benchmarks/harness/publish.js';
import { ROOT } from '../support/files.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

test.each(['speed.ts', 'python.ts', 'sweep-speed.ts'])('%s rewrites its own section of the speeds alone', (script) => {
  const page = read('results/speed.md');
  const [, heading] = /publishSection\(\s*'speed',\s*'(.*?)'/.exec(read(`benchmarks/${script}`));
  const [, body] = new RegExp(`## ${heading}\\n\\n(.*?\\n)(?:\\n## |$)`, 's').exec(page);
  expect(body).toContain(`Made by \`npx tsx benchmarks/${script}\``);
  expect(withSection(page, heading, 'New figures.\n')).toBe(page.replace(body, 'New figures.\n'));
});

test('a section with a new heading goes last', () => {
  expect(withSection('# Page\n\n## A\n\none\n', 'B', 'two\n')).toBe('# Page\n\n## A\n\none\n\n## B\n\ntwo\n');
});
