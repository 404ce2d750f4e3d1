import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { exportCommit, isWithin } from './repository.js';

/** A user's repository as it was at a commit, laid out so that its links and packages lead to that commit too. */
export class EarlierTree {
  readonly root: string;

  constructor(
    readonly repository: string,
    commit: string,
    scratch: string,
  ) {
    const folder = mkdtempSync(join(scratch, 'commit-'));
    this.root = join(folder, basename(repository) || 'root');
    mkdirSync(this.root);
    for (const link of exportCommit(repository, commit, this.root, join(folder, '.index'))) {
      if (!lstatSync(link).isSymbolicLink()) continue;
      const target = resolve(dirname(join(repository, relative(this.root, link))), readlinkSync(link));
      rmSync(link);
      symlinkSync(this.relocate(target), link);
    }
    const outer = this.installedAbove(dirname(repository)).at(0);
    if (outer) this.linkPackages(outer, join(folder, 'node_modules'));
  }

  /** Where a path of the working tree is in this one. Any other path stays as it is. */
  readonly relocate = (path: string): string => {
    const real = existsSync(path) && !isWithin(this.repository, path) ? realpathSync(path) : path;
    return isWithin(this.repository, real) ? join(this.root, relative(this.repository, real)) : path;
  };

  /** Every node_modules that Node would search from `folder`, the nearest first. */
  private installedAbove(folder: string): string[] {
    const here = join(folder, 'node_modules');
    return [
      ...(existsSync(here) ? [here] : []),
      ...(dirname(folder) === folder ? [] : this.installedAbove(dirname(folder))),
    ];
  }

  /** Installed packages are shared, but a workspace's link into the repository is followed to the commit's version. */
  private linkPackages(installed: string, place: string): void {
    if (existsSync(place)) return;
    mkdirSync(place, { recursive: true });
    for (const name of readdirSync(installed)) {
      const entry = join(installed, name);
      if (!existsSync(entry)) continue;
      const real = realpathSync(entry);
      const target = isInstalled(relative(this.repository, real)) ? real : this.relocate(real);
      if (name.startsWith('@')) this.linkPackages(entry, join(place, name));
      else symlinkSync(target, join(place, name), 'junction');
    }
  }

  /** Lets the commit's version of a file import the packages that the working tree's can. */
  sharePackagesWith(file: string): void {
    for (const installed of this.installedAbove(dirname(file)))
      if (isWithin(this.repository, installed)) this.linkPackages(installed, this.relocate(installed));
  }
}

export function isInstalled(path: string): boolean {
  return /(^|[/\\])node_modules[/\\]/.test(path);
}
