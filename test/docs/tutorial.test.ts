import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { installed, MAIN } from '../support/command.js';
import { ROOT, scratch } from '../support/files.js';

const file = scratch();
const PAGE = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
const made = (name) => readFileSync(file(`my-study/${name}`), 'utf8');

/** The page's steps in order, as shell: its commands as they stand, and a write for each "Save this as". */
const STEPS = [...PAGE.matchAll(/(?:Save\sthis\sas\s`([^`]+)`:\s+)?^```(\w+)\n(.*?)^```/gms)]
  .filter(([, name, language]) => name || language === 'sh')
  .map(([, name, , code]) => (name ? `cat > ${name} <<'END'\n${code}END\n` : code));
const needsTex = (step) => step.startsWith('pdflatex');

function follow(steps, cwd) {
  const npx = 'npx() { test "$1" = bandshare; shift; "$NODE" "$MAIN" "$@"; }';
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', [npx, ...steps].join('\n')], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NODE: process.execPath, MAIN },
  });
  expect(status, stdout + stderr).toBe(0);
  return stdout;
}

let printed: string;
beforeAll(() => {
  symlinkSync(join(ROOT, 'docs'), file('docs'));
  printed = follow(
    STEPS.filter((step) => !needsTex(step)),
    file('.'),
  );
}, 120_000);

test('the trace is read as the tutorial says', () => {
  expect(printed).toMatch(/kbit\/s.*length +120\.0+ s.*mean +6\.7\d* Mbit\/s/s);
});

test('the first table and the losses are as the tutorial says', () => {
  expect(printed).toContain(/```text\n(.*?)```/s.exec(PAGE)[1]);
  const [coordination, sharing, scheduling] = [...printed.matchAll(/^- lost to \w+ +([\d.]+)/gm)].map(([, loss]) =>
    Number(loss),
  );
  expect([coordination > sharing, sharing > scheduling]).toEqual([true, true]);
});

test('the policies fare as the tutorial says', () => {
  expect(printed).toMatch(/BROKEN.* 1 of 64 clients.*Every hard rule holds/s);
  const [abs, exact, byLoad] = ['abs', 'abs-exact', 'by-load'].map((name) => {
    const row = made('table.tex').match(new RegExp(`^${name} & [^&]+& \\+([\\d.]+).* (\\d)/3`, 'm'));
    return { percentBelow: Number(row[1]), seedsKept: Number(row[2]) };
  });
  expect([abs, exact, byLoad].map(({ seedsKept }) => seedsKept)).toEqual([0, 3, 2]);
  expect([abs, exact, byLoad].map(({ percentBelow }) => Math.round(percentBelow))).toEqual([0, 0, 1]);
});

test.skipIf(!installed('pdflatex'))('the tutorial ends in one page on which everything fits', () => {
  follow(STEPS.filter(needsTex), file('my-study'));
  const log = made('page.log');
  expect(log).toContain('Output written on page.pdf (1 page');
  expect(log).toContain('figures/gaps.pdf');
  expect(log).not.toMatch(/Overfull|Float too large|undefined references/);
});
