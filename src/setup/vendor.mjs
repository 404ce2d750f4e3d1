// Takes into dist/ the little that we use of some large packages, so that an install need not hold them.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';

/** The files that are copied to dist/vendor/, by package. A package.json says which kind of module its files are. */
const USED = {
  'dejavu-fonts-ttf': /^(LICENSE|ttf\/DejaVuSansCondensed\.ttf)$/,
  jstat: /^(LICENSE|package\.json|dist\/jstat\.js)$/,
  'svg-to-pdfkit': /^(LICENSE|package\.json|source\.js)$/,
  zod: /^(LICENSE|index\.d\.ts|v4\/(classic|core|locales)\/.*\.d\.ts)$/,
};

/** @type {(folder: string, pattern: RegExp) => string[]} */
export const filesLike = (folder, pattern) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name.replaceAll('\\', '/')))
    .sort();

/** By package: our module that passes on what we use of it, and that is replaced by that code. */
const INLINED = { quickselect: 'statistics/quickselect.js', zod: 'io/zod.js' };

/** Bundles those packages' code, and points our declarations at the copy of zod's types. @param {string} out */
async function inlinePackages(out) {
  const { build } = await import('esbuild');
  for (const [name, module] of Object.entries(INLINED)) {
    const file = join(out, module);
    const banner = { js: `/*! ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/` };
    await build({ entryPoints: [file], outfile: file, allowOverwrite: true, bundle: true, format: 'esm', banner });
  }
  for (const name of filesLike(out, /\.d\.ts$/)) {
    const types = relative(dirname(name), 'vendor/zod/index.js').replaceAll('\\', '/');
    writeFileSync(join(out, name), readFileSync(join(out, name), 'utf8').replace(/(["'])zod\1/g, `'./${types}'`));
  }
}

/** @param {string} out */
export async function vendorInto(out) {
  await inlinePackages(out);
  for (const [name, used] of Object.entries(USED)) {
    const folder = join('node_modules', name);
    for (const file of filesLike(folder, used)) cpSync(join(folder, file), join(out, 'vendor', name, file));
  }
}
