// Compiles the library and the SIMD kernel into dist/, unless dist/ was built from these very sources.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'dist/source-hash';

/** @returns {string} */
function hashSources() {
  const sources = readdirSync('src', { recursive: true, encoding: 'utf8' }).filter((name) => /\.(ts|mjs)$/.test(name));
  const hash = createHash('sha256');
  for (const path of [...sources.sort().map((name) => join('src', name)), 'tsconfig.json', 'package.json']) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

/** @param {string} script @param {string[]} args */
function run(script, args) {
  const { status } = spawnSync(process.execPath, [script, ...args], { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** src/io/zod.ts says why. */
async function bundleZod() {
  const { build } = await import('esbuild');
  const file = 'dist/io/zod.js';
  const banner = { js: `/* zod\n\n${readFileSync('node_modules/zod/LICENSE', 'utf8')}*/` };
  await build({ entryPoints: [file], outfile: file, allowOverwrite: true, bundle: true, format: 'esm', banner });
}

const sourceHash = hashSources();
if (process.argv.includes('--force') || !existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== sourceHash) {
  rmSync('dist', { recursive: true, force: true });
  run('node_modules/typescript/bin/tsc', []);
  run('node_modules/assemblyscript/bin/asc.js', [
    'src/allocator/simd/kernel.ts',
    ...'-o dist/allocator/kernel.wasm -O3 --enable simd --runtime stub --noAssert --importMemory'.split(' '),
  ]);
  await bundleZod();
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, sourceHash);
}
