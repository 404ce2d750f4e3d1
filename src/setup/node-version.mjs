// This file must run on the versions that it refuses, so it keeps to the syntax of Node 12.
// biome-ignore lint/style/useNodejsImportProtocol: the prefix is younger than some of those versions
import { readFileSync } from 'fs';

/** Why `version` will not do, or nothing if it is in `range`, which is written as `^20.19.0 || >=22.12.0`.
 * @param {string} version @param {string} range @returns {string | undefined} */
export function nodeVersionFault(version, range) {
  const [major, minor] = version.split('.').map(Number);
  const spans = range.split('||').map((text) => {
    const [first, least] = text
      .replace(/[^\d.]/g, '')
      .split('.')
      .map(Number);
    return { first, least, open: text.includes('>=') };
  });
  if (spans.some(({ first, least, open }) => (major === first ? minor >= least : open && major > first)))
    return undefined;
  const wanted = spans.map(({ first, least, open }) => `${first}.${least} or ${open ? 'later' : `a later ${first}`}`);
  return `bandshare needs Node ${wanted.join(', or ')}, and this is Node ${version}. Install a newer one from https://nodejs.org, or with a version manager such as nvm.`;
}

/** The first release ran on every Node from this one up, so those are only warned of. */
const LEAST_MAJOR = 20;

/** Tells of a Node that is not among package.json's `engines`, and ends the process if it cannot work. @returns {void} */
export function checkNodeVersion() {
  const { engines } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
  const fault = nodeVersionFault(process.versions.node, engines.node);
  if (fault === undefined) return;
  const works = Number.parseInt(process.versions.node, 10) >= LEAST_MAJOR;
  console.error(works ? `warning: ${fault} Until then, some commands may fail.` : `error: ${fault}`);
  if (!works) process.exit(2);
}
