import { resolve } from 'node:path';
import { packageFile } from '../../io/package-files.js';
import type { PolicyDefinition } from '../../policies/policy.js';
import { noteEnvironmentRead } from '../reads/notes.js';
import { loadProcessPolicy } from './process-policy.js';
import { pythonInterpreter } from './python-interpreter.js';

/** These decide which interpreter runs, and which packages it finds. */
const DECISIVE_VARIABLES = ['BANDSHARE_PYTHON', 'VIRTUAL_ENV', 'CONDA_PREFIX', 'PYTHONPATH'];

/** Runs a Python file as far as its definitions, in a process of its own. */
export function loadPythonPolicy(path: string): PolicyDefinition {
  for (const name of DECISIVE_VARIABLES) noteEnvironmentRead(name);
  return loadProcessPolicy(path, () => ({
    program: pythonInterpreter(),
    // -B leaves no __pycache__ in the user's folder or in ours, and -u shows prints as they happen.
    args: ['-B', '-u', packageFile('src/python/run_policy.py'), resolve(path)],
    // A fixed order of sets of text, so that a run can be repeated.
    env: { PYTHONHASHSEED: process.env.PYTHONHASHSEED ?? '0' },
  }));
}
