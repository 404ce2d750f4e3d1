import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/files.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');
const [, FINDINGS] = /^## What it finds$(.*?)^## /ms.exec(read('README.md'));
const PASSAGES = FINDINGS.split(/\n(?=- |\||\n)/).map((passage) => passage.replace(/\s+/g, ' '));

/** The cells of each row of a page's tables, without the rank that a ranking puts before a name. */
const rowsOf = (page) =>
  [...read(page).matchAll(/^\| (?:\d+\. )?(.*) \|$/gm)].map(([, row]) => row.split(' | ').map((cell) => cell.trim()));

function cell(page, label, column) {
  const rows = rowsOf(page);
  const header = rows.findIndex((row) => row.includes(column));
  return rows.slice(header).find(([first]) => first === label)[rows[header].indexOf(column)];
}

const score = (page, policy) => cell(page, policy, 'score (0 to 100)');
const seconds = (page, run, digits) => `${Number(cell(page, run, 'seconds')).toFixed(digits)} s`;
const found = (page, pattern) => pattern.exec(read(page))[1];

function verdicts(page) {
  const all = rowsOf(page).flatMap(([, verdict]) => /^(holds|partly|undecided|does not hold)/.exec(verdict)?.[1] ?? []);
  const count = (verdict) => all.filter((other) => other === verdict).length;
  return `Of the ${all.length}, ${count('holds')} hold, ${count('partly')} hold in part, and ${count('undecided')} are`;
}

/** Each page, and the words that the README must have beside a link to it. */
const FIGURES = [
  ['results/suite.md', (page) => `\`abs-exact\` scores ${score(page, 'abs-exact')} out of`],
  ['results/suite.md', (page) => `ABS scores ${score(page, 'abs')} at its defaults`],
  ['results/suite.md', (page) => `and ${score(page, 'abs-tuned')} when tuned`],
  ['results/capacity.md', (page) => `[${cell(page, 'abs-exact', 'more (%)').replace('+', '')}% more`],
  ['results/capacity.md', (page) => `has ${found(page, /the other has (.*?) as many/)} of the load`],
  ['results/capacity.md', (page) => `with ${found(page, /with (\d+%) satisfied/)} of them`],
  ['results/capacity.md', (page) => `at most ${found(page, /missRate of (\d+%)/)} of their frames`],
  ['results/paper/claims.md', verdicts],
  ['results/speed.md', (page) => `table above](${page}) | ${seconds(page, 'compare', 1)} |`],
  ['results/suite.md', (page) => `| ${seconds(page, 'every built-in policy, from an empty folder', 0)} |`],
  [
    'results/speed.md',
    (page) => `million periods](${page}) | ${seconds(page, 'simulate --policy abs --periods 1000000', 1)} |`,
  ],
  [
    'results/scale.md',
    (page) => {
      const gigabytes = cell(page, '200 regions, static', 'peak MB') / 1000;
      return `| ${seconds(page, '200 regions, static', 0)}, in ${gigabytes.toFixed(1)} GB |`;
    },
  ],
];

test.each(FIGURES)("the README's figure %# is that of %s", (page, wordsFrom) => {
  expect(PASSAGES.filter((passage) => passage.includes(`](${page})`)).join('\n')).toContain(wordsFrom(page));
});

test("every interval and time in the README's findings is among those checked", () => {
  const unchecked = FIGURES.reduce((text, [page, wordsFrom]) => text.replace(wordsFrom(page), ''), PASSAGES.join('\n'));
  expect(unchecked.match(/[\d.]+(?: ±|%| s\b| GB)/g)).toBeNull();
});
