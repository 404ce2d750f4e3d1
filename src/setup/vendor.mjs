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

/** Bundles zod's code, and points our declarations at the copy of its types. @param {string} out */
async function inlineZod(out) {
  const { build } = await import('esbuild');
  const file = join(out, 'io/zod.js');
  const banner = { js: `/* zod\n\n${readFileSync('node_modules/zod/LICENSE', 'utf8')}*/` };
  await build({ entryPoints: [file], outfile: file, allowOverwrite: true, bundle: true, format: 'esm', banner });
  for (const name of filesLike(out, /\.d\.ts$/)) {
    const types = relative(dirname(name), 'vendor/zod/index.js').replaceAll('\\', '/');
    writeFileSync(join(out, name), readFileSync(join(out, name), 'utf8').replace(/(["'])zod\1/g, `'./${types}'`));
  }
}

/** @param {string} out */
export async function vendorInto(out) {
  await inlineZod(out);
  for (const [name, used] of Object.entries(USED)) {
    const folder = join('node_modules', name);
    for (const file of filesLike(folder, used)) cpSync(join(folder, file), join(out, 'vendor', name, file));
  }
}
