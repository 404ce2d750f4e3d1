import { sep } from 'node:path';
import { InputError } from '../input-error.js';
import { canonicalPath, isStream } from './destination.js';
import { writing } from './write-file.js';

export interface Output {
  readonly path: string;
  /** For the message: the option that names it, or its name in its folder. */
  readonly writer: string;
  readonly isFolder?: boolean;
}

/** These systems usually take A.csv and a.csv for one file. */
const FOLDS_CASE = ['darwin', 'win32'].includes(process.platform);

function placeOf({ path, isFolder }: Output): string | undefined {
  const place = writing(path, () => (!isFolder && isStream(path) ? undefined : canonicalPath(path)));
  return FOLDS_CASE ? place?.normalize().toLowerCase() : place;
}

function clash(file: Output, other: Output, what: string): InputError {
  return new InputError(
    `${file.path}: both ${file.writer} and ${other.writer} would ${what}. Give each a name of its own.`,
  );
}

/** Refuses outputs of which one would replace another, by any spelling or link. Streams and folders may be shared. */
export function checkDistinct(outputs: readonly Output[]): void {
  const placed = outputs.map((output) => ({ ...output, place: placeOf(output) }));
  const files = new Map<string, Output>();
  for (const { place, ...output } of placed) {
    if (place === undefined || output.isFolder) continue;
    const earlier = files.get(place);
    if (earlier) throw clash(earlier, output, 'write it');
    files.set(place, output);
  }
  for (const { place = '', ...output } of placed) {
    const parts = place.split(sep);
    for (let depth = parts.length - (output.isFolder ? 0 : 1); depth > 0; depth--) {
      const file = files.get(parts.slice(0, depth).join(sep));
      if (file) throw clash(file, output, 'use it, one as a file and one as a folder');
    }
  }
}
