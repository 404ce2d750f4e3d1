// Runs command lines in one process, and prints those whose flag never reached the function that acts on it.
import fs from 'node:fs';
import { register, syncBuiltinESMExports } from 'node:module';

const { readFileSync } = fs;
const cases = JSON.parse(readFileSync(0, 'utf8'));
const names = [...new Set(cases.flatMap(({ target, stubs = {} }) => [target, ...Object.keys(stubs)]))].join('|');
const head = new RegExp(`^(?:export )?(?:async )?function (${names})\\([^]*?\\) \\{$`, 'gm');
const spying = '$& { const stub = globalThis.spy?.("$1", arguments); if (stub) return stub; }';
// Most modules are read as one joined script, and the rest are imported.
fs.readFileSync = (path, ...more) =>
  /joined-modules\.js$/.test(path) ? readFileSync(path, ...more).replace(head, spying) : readFileSync(path, ...more);
syncBuiltinESMExports();
const spy = `export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (loaded.format !== 'module' || url.includes('node_modules')) return loaded;
  return { ...loaded, source: String(loaded.source).replace(${head}, '${spying}') };
}`;
register(`data:text/javascript,${encodeURIComponent(spy)}`);
const { Command } = await import('commander');
const commands = [...new Set(cases.map(({ words }) => words[0]))];
const modules = await Promise.all(commands.map((name) => import(`../../dist/cli/commands/${name}.js`)));

const textOf = (values) => JSON.stringify([...values], (_, value) => (ArrayBuffer.isView(value) ? [] : value));
const dropped = [];
for (const { words, target, pattern, stubs } of cases) {
  const arrival = new Error('arrived');
  globalThis.spy = (name, values) => {
    if (name === target && new RegExp(pattern).test(textOf(values))) throw arrival;
    return stubs?.[name];
  };
  const program = new Command().exitOverride();
  for (const [name, add] of modules.flatMap(Object.entries)) if (/^add[A-Z]/.test(name)) add(program);
  const error = await program.parseAsync(words, { from: 'user' }).catch((thrown) => thrown);
  if (error !== arrival) dropped.push(`${words.join(' ')}: ${error.message}`);
}
console.log(`\n${JSON.stringify(dropped)}`);
process.exit(0);
