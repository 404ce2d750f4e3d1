import { existsSync, lstatSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError, quote } from '../../io/input-error.js';
import { packageFile } from '../../io/package-files.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { noteRead } from '../reads/notes.js';
import { loadProcessPolicy } from './process-policy.js';

const WINDOWS = process.platform === 'win32';
const USUAL_NAMES = WINDOWS ? ['python', 'py'] : ['python3', 'python'];

function find(program: string): string | undefined {
  const folders = /[/\\]/.test(program) ? ['.'] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const endings = WINDOWS ? ['.exe', ''] : [''];
  // Windows lists a Python from its store as a link that only lstat can see.
  const exists = (path: string): boolean =>
    existsSync(path) || (WINDOWS && lstatSync(path, { throwIfNoEntry: false }) !== undefined);
  return folders.flatMap((folder) => endings.map((ending) => resolve(folder, program + ending))).find(exists);
}

/** BANDSHARE_PYTHON, or else the first usual name on the PATH, which is an activated environment's own. */
export function pythonInterpreter(): string {
  const chosen = process.env.BANDSHARE_PYTHON;
  const found = (chosen ? [chosen] : USUAL_NAMES).map(find).find(Boolean);
  if (found) return found;
  const example = WINDOWS ? join('.venv', 'Scripts', 'python.exe') : join('.venv', 'bin', 'python');
  throw new InputError(
    chosen
      ? `BANDSHARE_PYTHON is ${quote(chosen)}, and there is no such program. Set it to the path of a Python interpreter, such as ${example}`
      : `neither ${USUAL_NAMES.join(' nor ')} is on the PATH. Install Python 3.9 or later, or set BANDSHARE_PYTHON to the path of an interpreter`,
  );
}

/** These decide which interpreter runs, and which packages it finds. */
const DECISIVE_VARIABLES = ['BANDSHARE_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX', 'PYTHONPATH'];

/** Runs a Python file as far as its definitions, in a process of its own. */
export function loadPythonPolicy(path: string): PolicyDefinition {
  for (const name of DECISIVE_VARIABLES) noteRead('variable', name);
  return loadProcessPolicy(path, () => ({
    program: pythonInterpreter(),
    // -B leaves no __pycache__ in the user's folder or in ours, and -u shows prints as they happen.
    args: ['-B', '-u', packageFile('src/python/run_policy.py'), resolve(path)],
    // A fixed order of sets of text, so that a run can be repeated.
    env: { PYTHONHASHSEED: process.env.PYTHONHASHSEED ?? '0' },
  }));
}
