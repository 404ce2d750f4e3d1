import nativePath, { type PlatformPath } from 'node:path';

const WILDCARD = /[*?[{|]|[@+!]\(/;

/**
 * Parts a pattern into the folder that it starts from and the rest, with the forward slashes that a glob needs.
 * Backslashes part folders on every system, so that a scenario written on Windows works anywhere.
 */
export function splitPattern(
  name: string,
  scenarioFolder: string,
  path: PlatformPath = nativePath,
): { folder: string; pattern: string } {
  const slashed = name.replaceAll('\\', '/');
  const cut = slashed.lastIndexOf('/', slashed.search(WILDCARD)) + 1;
  const start = slashed.slice(0, cut);
  return {
    folder: path.isAbsolute(start) ? path.normalize(start) : path.join(scenarioFolder, start),
    pattern: slashed.slice(cut),
  };
}
