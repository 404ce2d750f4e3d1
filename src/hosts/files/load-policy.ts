import { existsSync, readFileSync, statSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { noteInput } from '../../io/files/inputs.js';
import { firstBytes } from '../../io/files/read-text.js';
import { InputError, messageOf } from '../../io/input-error.js';
import type { PolicyDefinition, PolicyFile } from '../../policies/policy.js';
import { checkDefinition } from '../../policies/registry.js';
import { loadProcessPolicy } from '../external/process-policy.js';
import { loadPythonPolicy } from '../external/python-policy.js';
import { takeExitAttempt, trapExit } from '../guest/exit-trap.js';
import { whereThrown } from '../guest/guard.js';
import { enterGuest, leaveGuest } from '../guest/pulse.js';
import { warnOfStrayExports } from '../guest/unused-members.js';
import { unwatched } from '../reads/notes.js';
import { CodeCopy } from './code-copy.js';
import { importModule } from './import-module.js';
import { withoutCopy } from './import-rules.js';
import { nameOfFile } from './names.js';
import { withOrigin } from './origins.js';
import { esbuild } from './transpile.js';

/** Some file systems mark every file as executable, so it must also be a script with #! or a binary. */
function isProgram(path: string): boolean {
  if (/\.exe$/i.test(path)) return true;
  const stats = statSync(path);
  if (!stats.isFile() || (stats.mode & 0o111) === 0) return false;
  const start = Buffer.from(firstBytes(path, 16));
  return start.toString('latin1').startsWith('#!') || start.includes(0);
}

/** Node does not report the line of an ES module's syntax error, so the file is parsed again to find it. */
function syntaxLine(path: string): number | undefined {
  try {
    esbuild().transformSync(readFileSync(path, 'utf8'), { loader: path.endsWith('ts') ? 'ts' : 'js' });
    return undefined;
  } catch (error) {
    return (error as import('esbuild').TransformFailure).errors?.[0]?.location?.line;
  }
}

function mendFor(path: string, error: unknown): string {
  if ((error as NodeJS.ErrnoException)?.code === 'ERR_MODULE_NOT_FOUND')
    return 'Check what it imports, and install any package in the project that holds it';
  if ((error as NodeJS.ErrnoException)?.code === 'ERR_UNKNOWN_FILE_EXTENSION')
    return 'Give a JavaScript, TypeScript or Python file';
  const wantsModule = error instanceof SyntaxError && /token 'export'|import statement/.test(error.message);
  return wantsModule && !path.endsWith('.mjs') ? 'Name an ES module .mjs' : 'Mend it';
}

function loadFault(path: string, error: unknown): InputError {
  const line = error instanceof SyntaxError ? unwatched(() => syntaxLine(path)) : undefined;
  const place = line ? ` (${parse(path).base}:${line})` : whereThrown(error);
  const [message] = withoutCopy(messageOf(error)).split('\n');
  return new InputError(`${path}: cannot be loaded${place}: ${message.replace(/\.$/, '')}. ${mendFor(path, error)}.`);
}

export async function exportOf(path: string, copy?: CodeCopy): Promise<PolicyDefinition | PolicyDefinition['create']> {
  const release = trapExit();
  const leaveCopy = copy?.enter();
  enterGuest(path, 'loading', 0);
  try {
    const module = await importModule(path);
    const attempt = takeExitAttempt();
    if (attempt) throw attempt;
    const exported = (module.default ?? module) as Record<string, unknown>;
    // CommonJS that was compiled from an ES module has its default export one level down.
    return ((exported.__esModule && exported.default) || exported) as PolicyDefinition;
  } catch (error) {
    throw loadFault(path, takeExitAttempt() ?? error);
  } finally {
    leaveGuest();
    leaveCopy?.();
    release();
  }
}

/** The policy in a Python file or an executable program; nothing for any other file. */
function loadExternal(path: string): PolicyDefinition | undefined {
  enterGuest(path, 'loading', 0);
  try {
    if (/\.py$/i.test(path)) return loadPythonPolicy(path);
    return isProgram(path) ? loadProcessPolicy(path, () => ({ program: resolve(path), args: [] })) : undefined;
  } finally {
    leaveGuest();
  }
}

/** Evaluates the file and all that it imports anew, so that it shares no state with an earlier load. */
async function loadScript(path: string, file: string): Promise<PolicyDefinition> {
  const copy = new CodeCopy();
  const exported = await exportOf(path, copy);
  const given = typeof exported === 'function' ? { create: exported } : exported;
  const { name, declaredSettings, create } = given as PolicyFile;
  const definition = checkDefinition({ name: name ?? nameOfFile(file), declaredSettings, create }, path);
  warnOfStrayExports(definition.name, given);
  const createInCopy: PolicyDefinition['create'] = (context) => {
    copy.touch();
    // A program may call `create` itself, with a context of its own making.
    context?.onClose?.(copy.enter());
    return create.call(given, context);
  };
  return withOrigin({ ...definition, create: createInCopy }, { file, claim: () => copy.claim() });
}

/** Imports a policy file, and so runs its code. Its name is the file's unless it gives one. */
export async function loadPolicyFile(path: string): Promise<PolicyDefinition> {
  if (!existsSync(path)) throw new InputError(`${path}: no such file. Check the path of the policy.`);
  unwatched(() => noteInput(path));
  const file = unwatched(() => resolve(path));
  const external = /\.[cm]?[jt]s$/.test(path) ? undefined : loadExternal(path);
  // Each run of an external policy has a process of its own.
  return external ? withOrigin(checkDefinition(external, path), { file, claim: () => true }) : loadScript(path, file);
}
