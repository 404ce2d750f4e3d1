import { mkdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clearAbandoned, isMarked, ownerMark } from '../io/files/abandoned.js';
import { clearingOnSignal, removeAtEnd } from '../io/process/leftovers.js';

/** Gives `work` a folder for its builds, which lasts only as long as it does. */
export function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  return clearingOnSignal(async () => {
    const parent = realpathSync(tmpdir());
    clearAbandoned(parent, (name) => name.startsWith('bandshare-') && isMarked(name));
    const folder = join(parent, ownerMark());
    const forget = removeAtEnd(folder);
    try {
      mkdirSync(folder, { mode: 0o700 });
      return await work(folder);
    } finally {
      rmSync(folder, { recursive: true, force: true });
      forget();
    }
  });
}
