import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, quote } from '../io/input-error.js';
import { packageFile } from '../io/package-files.js';
import { PROBE_FILE } from './probe.js';

const BUILD_SCRIPT = 'src/setup/build.mjs';

function git(folder: string, words: readonly string[], env?: NodeJS.ProcessEnv): string | undefined {
  const { status, stdout } = spawnSync('git', words, {
    cwd: folder,
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  return status === 0 ? stdout.trim() : undefined;
}

function runScript(root: string, script: string, what: string): void {
  const { status, stderr } = spawnSync(process.execPath, [script], { cwd: root, encoding: 'utf8' });
  if (status !== 0)
    throw new InputError(`${what} does not build. Mend it, or choose another commit.\n${stderr.slice(0, 1500)}`);
}

/** The checkout that the user is in, else the one that this command was built from; and the commit that `ref` names. */
export function findCommit(ref: string): { checkout: string; commit: string } {
  const checkout = [process.cwd(), packageFile('.')]
    .map((folder) => git(folder, ['rev-parse', '--show-toplevel']))
    .find((top) => top !== undefined && existsSync(join(top, BUILD_SCRIPT)) && existsSync(join(top, 'src/bench')));
  if (!checkout)
    throw new InputError(
      `--against: ${quote(ref)} is no file, and a git ref needs a checkout of bandshare. Give a file kept by --save, or run this in a checkout.`,
    );
  const commit = git(checkout, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
  if (!commit)
    throw new InputError(
      `--against: ${quote(ref)} is neither a file nor a commit. Check the name; in a shallow clone, fetch it first.`,
    );
  return { checkout, commit };
}

/** Builds the checkout as it stands and the commit aside, and hands both roots to `use`. The repository is not touched. */
export async function withBuilds<Result>(
  checkout: string,
  commit: string,
  use: (current: string, earlier: string) => Promise<Result>,
): Promise<Result> {
  runScript(checkout, BUILD_SCRIPT, 'The working tree');
  const aside = mkdtempSync(join(tmpdir(), 'bandshare-'));
  const name = `Commit ${commit.slice(0, 10)}`;
  try {
    const ownIndex = { GIT_INDEX_FILE: join(aside, '.index') };
    git(checkout, ['read-tree', commit], ownIndex);
    git(checkout, ['checkout-index', '--all', `--prefix=${aside}/`], ownIndex);
    if (!existsSync(join(aside, 'src/bench/probe-main.ts')))
      throw new InputError(`${name} has no benchmark to compare with. Choose a later one.`);
    const [ours, theirs] = [checkout, aside].map((root) => readFileSync(join(root, 'package-lock.json'), 'utf8'));
    if (ours === theirs) symlinkSync(join(checkout, 'node_modules'), join(aside, 'node_modules'), 'junction');
    else runScript(aside, 'src/setup/install.mjs', name);
    runScript(aside, BUILD_SCRIPT, name);
    if (!existsSync(join(aside, PROBE_FILE))) throw new InputError(`${name} built no benchmark. Choose another.`);
    return await use(checkout, aside);
  } finally {
    rmSync(aside, { recursive: true, force: true });
  }
}
