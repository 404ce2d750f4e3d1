// Compiles the library and the SIMD kernel into dist/, unless dist/ was built from these very sources.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { joinModules } from './join.mjs';
import { filesLike, vendorInto } from './vendor.mjs';

const STAMP = 'source-hash';
const DRAFT_PREFIX = '.dist-draft-';
/** The kernels' compiler is WebAssembly, whose guard pages do not fit under `ulimit -v`. Node has the flag from 20.15. */
const WITHOUT_GUARD_PAGES = ['--disable-wasm-trap-handler'].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);
const HOUR_MS = 3_600_000;

/** @returns {string} */
function hashSources() {
  const hash = createHash('sha256');
  for (const path of [
    ...filesLike('src', /\.(m?ts|mjs|c|h)$/).map((name) => join('src', name)),
    'tsconfig.json',
    'package.json',
  ]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** @param {string} script @param {string[]} args */
function run(script, args) {
  const { status } = spawnSync(process.execPath, [...WITHOUT_GUARD_PAGES, script, ...args], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** @type {[source: string, target: string, features: string[]][]} */
const KERNELS = [
  ['src/engine/kernel/simd.ts', 'simd.wasm', ['--enable', 'simd', '--disableWarning', '112']],
  ['src/engine/kernel/plain.ts', 'engine/plain.wasm', ['--disableWarning', '112']],
  ['src/optimum/decomposed/kernel/rounds.ts', 'optimum/decomposed/kernel.wasm', []],
];

/** Replaces `stem`.wasm with `stem`.cjs, which exports a function that makes an instance. @param {string} stem */
function translate(stem) {
  run('node_modules/binaryen/bin/wasm2js', [
    `${stem}.wasm`,
    '-o',
    `${stem}.cjs`,
    '-O',
    '--all-features',
    '--emscripten',
  ]);
  appendFileSync(`${stem}.cjs`, '\nmodule.exports = instantiate;\n');
  rmSync(`${stem}.wasm`);
}

/** @param {string} out */
async function compileInto(out) {
  run('node_modules/typescript/bin/tsc', ['--outDir', out]);
  for (const [source, target, features] of KERNELS) {
    const flags = '-O3 --runtime stub --noAssert --importMemory'.split(' ');
    run('node_modules/assemblyscript/bin/asc.js', [source, '-o', join(out, target), ...flags, ...features]);
  }
  translate(join(out, 'engine/plain'));
  await vendorInto(out);
  await joinModules(out);
  for (const name of filesLike('src', /\.[ch]$|node-version\.mjs$/)) cpSync(join('src', name), join(out, name));
  chmodSync(join(out, 'cli/main.js'), 0o755);
}

/** A folder beside dist/, so that a rename can swap them. Git ignores it, and it goes when this process does. */
function openDraft() {
  for (const name of readdirSync('.')) {
    const abandoned = name.startsWith(DRAFT_PREFIX) && statSync(name).mtimeMs < Date.now() - HOUR_MS;
    if (abandoned) rmSync(name, { recursive: true, force: true });
  }
  const draft = mkdtempSync(DRAFT_PREFIX);
  writeFileSync(join(draft, '.gitignore'), '*\n');
  process.on('exit', () => rmSync(draft, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(1));
  return draft;
}

const sourceHash = hashSources();
const stamp = join('dist', STAMP);
if (process.argv.includes('--force') || !existsSync(stamp) || readFileSync(stamp, 'utf8') !== sourceHash) {
  // dist/ is the installed command, so only a whole build replaces it.
  const draft = openDraft();
  const out = join(draft, 'new');
  await compileInto(out);
  writeFileSync(join(out, STAMP), sourceHash);
  if (existsSync('dist')) renameSync('dist', join(draft, 'old'));
  renameSync(out, 'dist');
  // Without the bytecode, commands only start later. So a failure here is none of the build's.
  spawnSync(process.execPath, [...WITHOUT_GUARD_PAGES, 'dist/setup/save-bytecode.js', 'simulate', '--periods', '100']);
}
