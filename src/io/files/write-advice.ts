import { InputError } from '../input-error.js';

const NOT_A_FOLDER = 'part of the path is a file, not a folder. Choose another place';
const HELD_OPEN = 'another program, such as Excel, has it open. Close it there and run again';

const MENDS: Readonly<Record<string, string>> = {
  ENOSPC: 'the disk is full. Free some space and run again',
  EDQUOT: 'the disk quota is used up. Free some space and run again',
  EFBIG: 'the file is larger than the system allows. Raise the limit and run again',
  EROFS: 'the file system is read-only. Choose another place',
  EISDIR: 'it is a folder. Give a file name',
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  ENAMETOOLONG: 'the name is too long. Choose a shorter one',
  ELOOP: 'its links lead round in a circle. Choose another place',
  EBADF: 'it is not open for writing. Choose another place',
  EBUSY: HELD_OPEN,
};

function mendFor(code: string, syscall: string, folder: string, platform: NodeJS.Platform): string {
  if (code !== 'EACCES' && code !== 'EPERM') return MENDS[code] ?? `${code}. Choose another place`;
  if (syscall !== 'rename' && syscall !== 'unlink')
    return `the folder ${folder} is read-only, so permission is denied. Make it writable, or choose another place`;
  // Windows reports a file that is in use as one that we have no right to.
  if (platform === 'win32') return HELD_OPEN;
  return 'it belongs to another user, or another program has it open. Close it there, or choose another place';
}

export function unwritable(path: string, mend: string): InputError {
  return new InputError(`${path}: cannot be written: ${mend}.`);
}

/** The system's refusal to write `path`, in `folder`, as a message with its mend. Any other error is returned as it is. */
export function explainWriteError(
  path: string,
  folder: string,
  error: unknown,
  platform: NodeJS.Platform = process.platform,
): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  return code === undefined || syscall === undefined
    ? error
    : unwritable(path, mendFor(code, syscall, folder, platform));
}
