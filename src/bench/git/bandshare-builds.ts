import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, quote } from '../../io/input-error.js';
import { runTool } from '../../io/process/run-tool.js';
import { PROBE_FILE } from '../probe.js';
import type { Side } from '../timing/rig.js';
import { type Compared, exportCommit, findCommits, short, topOf } from './repository.js';

const BUILD_SCRIPT = 'src/setup/build.mjs';

export interface Versions {
  readonly sides: readonly [current: Side, earlier: Side];
  readonly compared: readonly Compared[];
}

async function runScript(root: string, script: string, what: string): Promise<void> {
  const { status, stderr } = await runTool(process.execPath, [script], root);
  if (status !== 0)
    throw new InputError(`${what} does not build. Mend it, or choose another commit.\n${stderr.slice(0, 1500)}`);
}

/** The checkout of bandshare that holds the working folder. Any other would not be the code that the user means. */
function findCheckout(ref: string): string {
  const top = topOf(process.cwd());
  if (top && existsSync(join(top, BUILD_SCRIPT)) && existsSync(join(top, 'src/bench'))) return top;
  throw new InputError(
    top
      ? `--against: ${top} is no checkout of bandshare, so name the code to compare with ${quote(ref)}: add --allocator FILE.`
      : `--against: ${quote(ref)} is no file, and this folder is in no git repository. Give a file kept by --save, or run this in your repository with --allocator FILE, or in a checkout of bandshare.`,
  );
}

/** Builds the checkout as it stands, and the commit in `scratch`. */
export async function bandshareVersions(ref: string, scratch: string): Promise<Versions> {
  const compared = findCommits(findCheckout(ref), ref);
  const { repository: checkout, commit } = compared;
  await runScript(checkout, BUILD_SCRIPT, 'The working tree');
  const aside = join(scratch, 'commit');
  const name = `Commit ${short(commit)}`;
  exportCommit(checkout, commit, aside, join(scratch, 'index'));
  if (!existsSync(join(aside, 'src/bench/probe-main.ts')))
    throw new InputError(`${name} has no benchmark to compare with. Choose a later one.`);
  const [ours, theirs] = [checkout, aside].map((root) => readFileSync(join(root, 'package-lock.json'), 'utf8'));
  if (ours === theirs) symlinkSync(join(checkout, 'node_modules'), join(aside, 'node_modules'), 'junction');
  else await runScript(aside, 'src/setup/install.mjs', name);
  // The build script keeps this copy only if it was made from the commit's very sources.
  if (ours === theirs) cpSync(join(checkout, 'dist'), join(aside, 'dist'), { recursive: true });
  await runScript(aside, BUILD_SCRIPT, name);
  if (!existsSync(join(aside, PROBE_FILE))) throw new InputError(`${name} built no benchmark. Choose another.`);
  return {
    sides: [
      { root: checkout, allocators: [] },
      { root: aside, allocators: [] },
    ],
    compared: [compared],
  };
}
