// Where a path really leads, and whether it can be written.
import { accessSync, constants, existsSync, fstatSync, lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { checkNotInput, identityIn } from './inputs.js';
import { explainWriteError, unwritable } from './write-advice.js';

const MOST_LINKS = 40;
const STANDARD_OUTPUTS = [1, 2];

/** The descriptor that a path such as /dev/fd/3 stands for. */
export function descriptorNamed(path: string): number | undefined {
  const [, digits] = new RegExp(`^/(?:dev|proc/(?:self|${process.pid}))/fd/(\\d+)$`).exec(path) ?? [];
  return digits === undefined ? undefined : Number(digits);
}

/** The path behind any links, whether or not it exists. It stops at a descriptor, whose link is not to be followed. */
export function targetOf(path: string): string {
  let target = path;
  for (let links = 0; links < MOST_LINKS && descriptorNamed(target) === undefined; links++) {
    if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) break;
    const link = readlinkSync(target);
    // Not `resolve`, which would drop a link before `..` where the system follows it.
    target = isAbsolute(link) ? link : `${realpathSync.native(dirname(target))}${sep}${link}`;
  }
  return target;
}

/** The descriptor by which this process already writes to `target`, as after `>> log`. */
export function descriptorOf(target: string): number | undefined {
  const named = descriptorNamed(target);
  const stats = named === undefined ? statSync(target, { bigint: true, throwIfNoEntry: false }) : undefined;
  if (!stats?.isFile() || stats.ino === 0n) return named;
  return STANDARD_OUTPUTS.find((each) => identityIn(fstatSync(each, { bigint: true })) === identityIn(stats));
}

/** Whether `path` is a device, a pipe or one of this process's outputs, which are added to and not replaced. */
export function isStream(path: string): boolean {
  const target = targetOf(path);
  return descriptorOf(target) !== undefined || !(statSync(target, { throwIfNoEntry: false })?.isFile() ?? true);
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** One name for a file that may not exist yet, however its folder is spelt. */
export function canonicalPath(path: string, links = 0): string {
  const target = targetOf(path);
  if (existsSync(target)) return realpathSync.native(target);
  if (dirname(target) === target) return resolve(target);
  const joined = join(canonicalPath(dirname(target), links), basename(target));
  // After a folder that is not there yet, `..` may lead back to a link.
  return links === MOST_LINKS || targetOf(joined) === joined ? joined : canonicalPath(joined, links + 1);
}

/** Refuses a folder that files could not be made in. It need not exist yet. `path` is what the message names. */
export function checkFolderWritable(folder: string, path = folder): void {
  const nearest = nearestExisting(folder);
  try {
    if (!statSync(nearest).isDirectory())
      throw unwritable(path, `${nearest} is a file, not a folder. Choose another place`);
    accessSync(nearest, constants.W_OK | constants.X_OK);
  } catch (error) {
    throw explainWriteError(path, nearest, error);
  }
}

function mayWrite(file: string): boolean {
  try {
    accessSync(file, constants.W_OK);
    return true;
  } catch (error) {
    // Any other error comes from the folder, which is checked separately.
    return !['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '');
  }
}

/** Refuses a file that this process has read, or that could not be written. It changes nothing. */
export function checkWritable(path: string): void {
  checkNotInput(path);
  try {
    const target = targetOf(path);
    if (descriptorOf(target) !== undefined) return;
    // After a folder that is not there yet, `..` may lead to a file that is.
    const real = statSync(target, { throwIfNoEntry: false }) ? target : canonicalPath(target);
    if (real !== target) checkNotInput(real);
    const existing = statSync(real, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[/]$/.test(path)) throw unwritable(path, 'it is a folder. Give a file name');
    if (!existing || existing.isFile()) checkFolderWritable(dirname(target), path);
    // A read-only file is refused here, since the rename would replace it regardless.
    if (existing && !mayWrite(real))
      throw unwritable(path, 'the file is read-only. Make it writable, or choose another name');
  } catch (error) {
    throw explainWriteError(path, nearestExisting(dirname(path)), error);
  }
}
