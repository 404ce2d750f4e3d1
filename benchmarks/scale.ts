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
publish(
  'scale',
  'Hard and large optima',
  'npx tsx benchmarks/scale.ts',
  [
    timingTable(
      [
        { heading: 'The scenarios in fixtures/solver', runs: hard },
        { heading: 'A city, to a gap of 1e-3', runs: [20, 200].flatMap(cityRuns) },
      ],
      [
        'Every optimum is under the hinge, and uses every core. Where the hinge is infeasible, the time includes the search for the nearest guarantee that can be kept.',
        'The city has 4 operators and 30 clients a cell, and runs for 1,000 periods. Capacities are drawn from 7, 10 and 16 Mbit/s. A client has a packet with a chance of 0.15, 0.3, 0.6 or 0.9, depending on its cell.',
      ],
    ),
  ],
  'This page times `solve` on scenarios that are large, that have many operators, or whose guarantee can only just be kept or only just not.',
);
