// Joins the compiled modules into one script, since Node takes half a millisecond to find and link each ES module.
// Each module's own file is left as a door to its exports there, so that every path still works and no module exists twice.
import { readFileSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { filesLike } from './vendor.mjs';

const LOADER = 'setup/joined.js';
const SCRIPT = 'setup/joined-modules.js';
/** Packages that `require` can load on every Node 20. */
const COMMON_JS = ['commander', 'csv-stringify/sync', 'fastest-levenshtein', 'yaml'];

/** @typedef {{ code: string, imports: string[], exports: string[] }} Compiled */

/**
 * A module as the body of a function, or nothing if only an ES module can do what it does: wait at its top level, pass
 * on all of another's exports, or import a user's file, which the hooks tell by its importer.
 * @param {string} out @param {string} name @returns {Promise<Compiled | undefined>}
 */
async function compile(out, name) {
  const { transform } = await import('esbuild');
  const source = readFileSync(join(out, name), 'utf8');
  if (/\bimport\((?!['"])|^export \*/m.test(source)) return undefined;
  const options = { format: 'cjs', define: { 'import.meta.url': 'moduleUrl' }, logLevel: 'silent' };
  const result = await transform(source, options).catch((error) => {
    if (!/Top-level await/.test(error.message)) throw error;
  });
  if (!result) return undefined;
  const code = result.code
    .replace(/\bimport\((?=["'])/g, 'importLate(')
    // For `import *`, esbuild would put a slow getter before each of our exports.
    .replace(/__toESM\((require\("\.[^"]+"\))\)/g, '$1');
  const imports = [...code.matchAll(/\brequire\("([^"]+)"\)/g)].map(([, specifier]) =>
    specifier.startsWith('.') ? posix.join(name, '..', specifier) : specifier,
  );
  return { code, imports, exports: await exportsOf(join(out, name)) };
}

/** @param {string} path @returns {Promise<string[]>} */
async function exportsOf(path) {
  const { build } = await import('esbuild');
  const { metafile } = await build({ entryPoints: [path], format: 'esm', write: false, metafile: true });
  return Object.values(metafile.outputs)[0].exports;
}

/** @param {string} out */
export async function joinModules(out) {
  const names = filesLike(out, /^(?!vendor\/|setup\/).*\.js$/).map((name) => name.replaceAll('\\', '/'));
  const modules = new Map(await Promise.all(names.map(async (name) => [name, await compile(out, name)])));
  const verdicts = new Map(COMMON_JS.map((name) => [name, true]));
  const canRequire = (name) => {
    if (!verdicts.has(name)) verdicts.set(name, isBuiltin(name) || modules.get(name)?.imports.every(canRequire));
    return verdicts.get(name);
  };
  const joined = names.filter(canRequire);
  for (const name of joined) {
    const bindings = modules.get(name).exports.map((each, order) => [`${each}: _${order}`, `_${order} as ${each}`]);
    const list = (side) => bindings.map((binding) => binding[side]).join(', ');
    const loader = posix.relative(posix.dirname(name), LOADER).replace(/^(?!\.)/, './');
    writeFileSync(
      join(out, name),
      `import { load } from '${loader}';\nconst { ${list(0)} } = load('${name}');\nexport { ${list(1)} };\n`,
    );
  }
  const entries = joined.map(
    (name) =>
      `'${name}': function (module, require, importLate, moduleUrl) {'use strict';\n${modules.get(name).code}},`,
  );
  // ASCII, which Node reads without decoding it.
  const escaped = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(join(out, SCRIPT), `({\n${entries.join('\n').replace(/[^\n-~\t]/g, escaped)}\n})\n`);
}
