import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { Warn } from '../../io/files/read-text.js';
import { InputError, messageOf } from '../../io/input-error.js';
import { packageFile } from '../../io/package-files.js';
import { type CheckedAllocator, checkAllocator, type OwnCase } from '../own/check.js';
import { buildProgram } from '../own/program.js';
import type { Versions } from './bandshare-builds.js';
import { EarlierTree, isInstalled } from './earlier-tree.js';
import { type Compared, findCommits, git, isWithin, repositoryOf, short } from './repository.js';

const LOCK_FILES = ['package-lock.json', 'yarn.lock', 'pnpm-lock.yaml'].map((name) => `:(glob)**/${name}`);

/** The allocator's file at the commit. The path as given is tried first, since a link may have led elsewhere then. */
function earlierFile(path: string, tree: EarlierTree, { repository, commit }: Compared): string {
  const real = realpathSync(path);
  const found = [resolve(path), real]
    .map(tree.relocate)
    .filter((candidate) => existsSync(candidate))
    .map((candidate) => realpathSync(candidate))
    .find((candidate) => isWithin(tree.root, candidate));
  if (found) return found;
  const tracked = git(dirname(real), ['--literal-pathspecs', 'ls-files', '--error-unmatch', '--', real]) !== undefined;
  const mend = tracked
    ? 'Choose a commit that has it under this name; if it is in a submodule, fetch that too'
    : 'Git does not track it: commit it first, or use --save and --against FILE';
  throw new InputError(
    `${path}: is not in commit ${short(commit)} of ${repository}, so there is nothing to compare it with. ${mend}.`,
  );
}

/** The files of each version by their place in the repository, having made sure that neither took the other's. */
function sourceFiles(
  now: CheckedAllocator,
  then: CheckedAllocator,
  tree: EarlierTree,
  { commit }: Compared,
  warn: Warn,
): string[] {
  const { repository, root } = tree;
  const [current, earlier] = [now, then].map(({ files }) =>
    files.filter((file) => existsSync(file)).map((file) => realpathSync(file)),
  );
  const inside = (folder: string, files: readonly string[]): string[] =>
    files
      .filter((file) => isWithin(folder, file))
      .map((file) => relative(folder, file))
      .filter((file) => !isInstalled(file));
  const bandshare = realpathSync(packageFile('dist'));
  const shared = earlier.filter((file) => !isWithin(root, file) && !isWithin(bandshare, file));
  const [leaked] = inside(repository, shared);
  if (leaked !== undefined) {
    throw new InputError(
      `${then.program.label}: it reads ${join(repository, leaked)} from the working tree, so the two would not differ there. Refer to that file by a relative path.`,
    );
  }
  const outside = shared.filter((file) => !isInstalled(file));
  if (outside.length > 0)
    warn(`${now.program.label}: both versions use today's ${outside.join(', ')}, which the repository does not hold.`);
  if (shared.some(isInstalled) && git(repository, ['diff', '--name-only', commit, '--', ...LOCK_FILES]))
    warn(
      `${now.program.label}: the lock file has changed since ${short(commit)}, but both versions use the packages installed now.`,
    );
  return [...new Set([...inside(repository, current), ...inside(root, earlier)])].sort();
}

function differs(...paths: [string, string]): boolean {
  return !paths.every((path) => existsSync(path)) || !readFileSync(paths[0]).equals(readFileSync(paths[1]));
}

/** Checks each allocator as it stands, and as it was at `ref` in its own repository. */
export async function allocatorVersions(
  casesByPath: ReadonlyMap<string, readonly OwnCase[]>,
  ref: string,
  scratch: string,
  warn: Warn,
): Promise<Versions> {
  const repositories = new Map<string, { commits: Compared; tree: EarlierTree; files: Set<string> }>();
  const [current, earlier]: CheckedAllocator[][] = [[], []];
  for (const [path, cases] of casesByPath) {
    const real = realpathSync(path);
    const repository = repositoryOf(dirname(real));
    if (!repository)
      throw new InputError(
        `${path}: is in no git repository, and ${ref} is no file. Commit it, or give --against a file kept by --save.`,
      );
    let known = repositories.get(repository);
    if (!known) {
      const commits = findCommits(repository, ref);
      known = { commits, tree: new EarlierTree(repository, commits.commit, scratch), files: new Set() };
      repositories.set(repository, known);
    }
    const { commits, tree, files } = known;
    const source = {
      label: `${path} at ${short(commits.commit)}`,
      path: earlierFile(path, tree, commits),
      relocate: tree.relocate,
    };
    tree.sharePackagesWith(real);
    const now = await checkAllocator(await buildProgram({ label: path, path: real }, scratch), cases, warn);
    let then: CheckedAllocator;
    try {
      then = await checkAllocator(await buildProgram(source, scratch), cases, () => {});
    } catch (error) {
      const reason = messageOf(error).replaceAll(tree.root, repository);
      throw new InputError(
        `--against: the baseline cannot be timed. Choose a commit at which the allocator works and all of its files are tracked.\n${reason}`,
      );
    }
    for (const file of sourceFiles(now, then, tree, commits, warn)) files.add(file);
    current.push(now);
    earlier.push(then);
  }
  return {
    sides: [{ root: packageFile('.'), allocators: current }, { allocators: earlier }],
    compared: [...repositories.values()].map(({ commits, tree, files }) => ({
      ...commits,
      files: [...files],
      changedFiles: [...files].filter((file) => differs(join(tree.repository, file), join(tree.root, file))),
    })),
  };
}
