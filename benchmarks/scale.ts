// Optima that are large, near the edge of feasibility, or among many operators, each as a whole process in yardsticks.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { city } from './harness/city.js';
import { scratchFolder, Yardstick } from './harness/command.js';
import { publish } from './harness/publish.js';
import { type NamedRun, timingTable } from './harness/timings.js';

const yardstick = new Yardstick();
const HARD = {
  'one-class': 'dynamic',
  'three-operators-with-classes': 'dynamic',
  'just-infeasible': 'static',
  'just-infeasible-longer': 'static',
  'five-operators': 'dynamic',
  'eight-operators': 'dynamic',
  'twenty-operators': 'dynamic',
  'eight-regions': 'static',
};

function solved(name: string, file: string, sharing: string, ...more: string[]): NamedRun {
  return { name: `${name}, ${sharing}`, ...yardstick.measure(['solve', file, '--sharing', sharing, ...more], 1) };
}

function cityRuns(regions: number): NamedRun[] {
  const file = join(scratchFolder(), 'city.json');
  writeFileSync(file, JSON.stringify(city(regions)));
  return ['static', 'dynamic'].map((sharing) => solved(`${regions} regions`, file, sharing, '--gap', '1e-3'));
}

const hard = Object.entries(HARD).map(([name, sharing]) => solved(name, `fixtures/solver/${name}.json`, sharing));
publish('scale', 'Hard and large optima', 'npx tsx benchmarks/scale.ts', [
  timingTable(
    [
      { heading: 'The scenarios in fixtures/solver', runs: hard },
      { heading: 'A city, to a gap of 1e-3', runs: [20, 200].flatMap(cityRuns) },
    ],
    [
      'All are under the hinge, and use every core. The time of an infeasible one includes the search for easier terms.',
      'The city has 4 operators and 30 clients a cell, on levels of 7, 10 and 16 Mbit/s, for 1,000 periods. Its arrival rates are 0.15, 0.3, 0.6 and 0.9.',
    ],
  ),
]);
