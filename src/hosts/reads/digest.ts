import { lstatSync, readdirSync, readlinkSync, statSync } from 'node:fs';
import { unlessThrown } from '../../io/input-error.js';
import { sha256, sha256OfFile } from '../../io/sha256.js';

const ABSENT = 'absent';
/** The digest of a pipe, a device or a kernel file, whose content cannot be read a second time. */
export const VOLATILE = 'volatile';

const DIGITS = 32;

export function digestText(text: string | undefined): string {
  return text === undefined ? ABSENT : sha256(text).slice(0, DIGITS);
}

function digestFolder(path: string): string {
  const names = readdirSync(path, { withFileTypes: true }).map(
    (entry) => entry.name + (entry.isDirectory() ? '/' : ''),
  );
  return digestText(JSON.stringify(names.sort()));
}

/** A file's size and times are kept beside its digest, so that one which is read again and again is hashed once. */
const known = new Map<string, { readonly stamp: string; readonly digest: string }>();
/** A file changed more recently than this is not cached: some file systems' times are too coarse to show a second change. */
const SETTLED_MS = 2000;

/** The digest of a file's content, or of a folder's list of names. */
export function digestPath(path: string): string {
  const stats = unlessThrown(() => statSync(path));
  if (!stats) return ABSENT;
  if (!(stats.isFile() || stats.isDirectory()) || /^\/(?:proc|sys)\//.test(path)) return VOLATILE;
  const stamp = [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join();
  const earlier = known.get(path);
  if (earlier?.stamp === stamp) return earlier.digest;
  try {
    const digest = stats.isFile() ? sha256OfFile(path).slice(0, DIGITS) : digestFolder(path);
    if (Date.now() - stats.ctimeMs > SETTLED_MS) known.set(path, { stamp, digest });
    return digest;
  } catch (error) {
    return `unreadable: ${(error as NodeJS.ErrnoException).code}`;
  }
}

/** Says whether there is a file, a folder or nothing. */
export function digestPresence(path: string): string {
  const stats = unlessThrown(() => statSync(path));
  return stats ? (stats.isDirectory() ? 'folder' : 'file') : ABSENT;
}

/** The digest of what `stat` and `readlink` return. A folder's time changes whenever a file is written in it. */
export function digestStatus(path: string): string {
  const stats = unlessThrown(() => statSync(path));
  const link = unlessThrown(() => lstatSync(path))?.isSymbolicLink() && readlinkSync(path);
  return digestText(JSON.stringify([stats?.size, stats?.mtimeMs, stats?.mode, link]));
}
