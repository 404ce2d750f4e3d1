// The everyday commands, each as a whole process in yardsticks.
import { Yardstick } from './harness/command.js';
import { publishSection } from './harness/publish.js';
import { timingTable } from './harness/timings.js';

const yardstick = new Yardstick();
const RAYLEIGH = '--set cells.*.channel={"model":"rayleigh","bandwidthMhz":2,"meanSnrDb":20}';
const LEVELS = '--set cells.*.channel={"model":"levels","mbps":[4,10,25]}';
const MILLION = '--policy abs --periods 1000000';

const section = (heading: string, commands: readonly (readonly [command: string, repeats: number])[]) => ({
  heading,
  runs: commands.map(([command, repeats]) => ({ name: command, ...yardstick.measure(command.split(' '), repeats) })),
});

publishSection('speed', 'Commands', 'npx tsx benchmarks/speed.ts', [
  timingTable(
    [
      section('Optima', [
        ['solve', 7],
        ['solve --periods 60000', 1],
        ['solve --guarantee cvar', 3],
        ['solve --guarantee exact', 3],
        [`solve --guarantee exact ${RAYLEIGH}`, 1],
        [`solve --guarantee exact --sharing dynamic ${RAYLEIGH}`, 1],
        [`solve --guarantee exact ${LEVELS}`, 1],
        [`solve --guarantee exact --sharing dynamic ${LEVELS}`, 1],
        ['solve --sharing periodic', 3],
        ['solve --sharing periodic --guarantee exact', 3],
        ['compare', 3],
        ['explain --policy abs-exact', 3],
      ]),
      section('Policies', [
        [`simulate ${MILLION}`, 7],
        [`simulate ${MILLION} --json`, 3],
        [`simulate benchmarks/paper-mixed.yaml ${MILLION}`, 3],
      ]),
    ],
    [
      "With no options, solve finds the static optimum of the paper's scenario under the hinge. compare is the command that npm start runs.",
      "The paper's clients are all alike, which saves work, since equal rates need only one logarithm. paper-mixed.yaml gives each client its own capacity, and so shows the general case.",
    ],
  ),
]);
