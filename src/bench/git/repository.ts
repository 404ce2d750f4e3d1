import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { InputError, quote } from '../../io/input-error.js';

/** What a gate against a git ref compared. */
export interface Compared {
  readonly repository: string;
  /** The baseline. */
  readonly commit: string;
  /** The working tree was timed: the commit that it stands on, and whether it differs from that. */
  readonly head: string;
  readonly dirty: boolean;
  /** For a user's allocator: its source files in the repository, and those that differ from the baseline's. */
  readonly files?: readonly string[];
  readonly changedFiles?: readonly string[];
}

/** A hook inherits these, and they would point git at the hook's repository wherever it is run. */
const { GIT_DIR: _dir, GIT_WORK_TREE: _tree, GIT_INDEX_FILE: _index, ...ENVIRONMENT } = process.env;

/** What git prints, or nothing if it fails. */
export function git(
  folder: string,
  words: readonly string[],
  env?: Record<string, string | undefined>,
): string | undefined {
  const { status, stdout, stderr, error } = spawnSync('git', words, {
    cwd: folder,
    encoding: 'utf8',
    env: { ...ENVIRONMENT, GIT_OPTIONAL_LOCKS: '0', ...env },
    maxBuffer: 2 ** 30,
  });
  if (error) throw new InputError('--against: git cannot be run. Install it, or give a file kept by --save.');
  if (stderr.includes('safe.directory'))
    throw new InputError(`--against: git refuses this repository.\n${stderr.trim()}`);
  return status === 0 ? stdout.replace(/\n$/, '') : undefined;
}

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function topOf(folder: string): string | undefined {
  const top = git(folder, ['rev-parse', '--show-toplevel']);
  return top ? realpathSync(top) : undefined;
}

/** The repository of `folder`; or the one that the user is in, if that holds it as a submodule, since the ref is then its. */
export function repositoryOf(folder: string): string | undefined {
  const [own, here] = [topOf(folder), topOf(process.cwd())];
  for (let top = own; top; top = git(top, ['rev-parse', '--show-superproject-working-tree']))
    if (realpathSync(top) === here) return here;
  return own;
}

function commitOf(repository: string, ref: string): string | undefined {
  return git(repository, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`]);
}

function missingRef(repository: string, ref: string): InputError {
  const remotes = (git(repository, ['remote']) ?? '').split('\n').filter(Boolean);
  const remote = [...new Set([...remotes, 'origin'])]
    .map((name) => `${name}/${ref}`)
    .find((name) => commitOf(repository, name));
  if (remote)
    return new InputError(`--against: ${repository} has no ${quote(ref)}, only ${remote}. Give --against ${remote}.`);
  const mend = !commitOf(repository, 'HEAD')
    ? 'It has no commit yet, so make one'
    : git(repository, ['rev-parse', '--is-shallow-repository']) === 'true'
      ? 'The clone is shallow, so fetch it first'
      : 'Check the name';
  return new InputError(`--against: ${quote(ref)} is neither a file nor a commit of ${repository}. ${mend}.`);
}

export function findCommits(repository: string, ref: string): Compared {
  const commit = commitOf(repository, ref);
  if (!commit) throw missingRef(repository, ref);
  const dirty = Boolean(git(repository, ['status', '--porcelain', '--untracked-files=no']));
  return { repository, commit, head: commitOf(repository, 'HEAD') ?? '', dirty };
}

export function short(commit: string): string {
  return commit.slice(0, 10);
}

/**
 * Writes a commit's files into `folder`, with those of its submodules where they are at hand, and returns the paths of
 * its symbolic links. The repository is not touched.
 */
export function exportCommit(repository: string, commit: string, folder: string, index: string): string[] {
  const env = { GIT_INDEX_FILE: index };
  const whole = ['-c', 'core.sparseCheckout=false', '-c', 'core.splitIndex=false'];
  const written =
    git(repository, [...whole, 'read-tree', '--no-recurse-submodules', commit], env) !== undefined &&
    git(repository, [...whole, 'checkout-index', '--all', `--prefix=${folder}/`], env) !== undefined;
  if (!written)
    throw new InputError(
      `--against: git could not write out commit ${short(commit)} of ${repository}. Fetch it, and check the free space in ${folder}.`,
    );
  const entries = (git(repository, ['ls-tree', '-r', '-z', commit]) ?? '').matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g);
  return [...entries].flatMap(([, mode, object, path]) => {
    if (mode === '120000') return [join(folder, path)];
    const inner = join(repository, path);
    const atHand = mode === '160000' && existsSync(join(inner, '.git')) && commitOf(inner, object);
    return atHand ? exportCommit(inner, object, join(folder, path), index) : [];
  });
}
