import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './files.js';

const read = (path) => readFileSync(path, 'utf8').replace(/\/\*.*?\*\//gs, '');

/** Each name that a declaration file takes from another of ours, with that file and its name there. */
function takenBy(path, verb) {
  const statements = read(path).matchAll(new RegExp(`^${verb} (?:type )?\\{([^}]*)\\} from '(\\.[^']*)\\.js'`, 'gm'));
  return [...statements].flatMap(([, names, from]) =>
    [...names.matchAll(/(?:type )?(\w+)(?: as (\w+))?/g)].map(([, name, alias = name]) => ({
      alias,
      name,
      path: join(dirname(path), `${from}.d.ts`),
    })),
  );
}

/** Building blocks that no function takes or returns whole. */
const MINED = [
  'Findings',
  'Kernel',
  'BenchCase',
  'ReadyCase',
  'CommonRow',
  'MaybeScores',
  'Place',
  'Counts',
  'Statistic',
];

/** The named types that the library's exports mention, directly or in turn, and that it does not export. */
export function unexportedTypes() {
  // The index exports the whole of this file.
  const functions = join(ROOT, 'dist/library/functions.d.ts');
  const queue = [
    ...takenBy(join(ROOT, 'dist/index.d.ts'), 'export'),
    ...[...read(functions).matchAll(/^export declare const (\w+)/gm)].map(([, name]) => ({ name, path: functions })),
  ];
  const exported = new Set(queue.map(({ name, path }) => `${path} ${name}`));
  const [seen, missing] = [new Set(), []];
  for (const { name, path } of queue) {
    const key = `${path} ${name}`;
    if (seen.has(key) || MINED.includes(name)) continue;
    seen.add(key);
    const opening = new RegExp(`^(?:export )?(?:declare )?(interface|type|class|function|const) ${name}\\b`);
    const statement = read(path)
      .split(/\n(?=[a-z])/)
      .find((text) => opening.test(text));
    if (!statement) continue;
    if (/interface|type|class/.test(opening.exec(statement)[1]) && !exported.has(key)) missing.push(key);
    const imports = takenBy(path, 'import');
    for (const [word] of statement.replace(/'[^']*'|"[^"]*"/g, '').matchAll(/\b[A-Z]\w+|(?<=typeof )\w+/g))
      queue.push(imports.find(({ alias }) => alias === word) ?? { name: word, path });
  }
  return missing;
}
