import childProcess from 'node:child_process';
import dgram from 'node:dgram';
import dns from 'node:dns';
import fs from 'node:fs';
import Module, { isBuiltin, syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import os from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import workerThreads from 'node:worker_threads';
import { manifestsFor } from './manifests.js';
import { isOwnFile, notePathRead, noteRead, noteUnknowableRead, type ReadKind, unwatched } from './notes.js';

type Callable = (...words: unknown[]) => unknown;
type Note = (...words: unknown[]) => void;

/** Wraps a function so that `note` is called first. The reads that the function makes internally are not noted. */
function noting(original: Callable, note: Note): Callable {
  const noted = function (this: unknown, ...words: unknown[]): unknown {
    note(...words);
    return unwatched(() =>
      new.target ? Reflect.construct(original, words, new.target) : Reflect.apply(original, this, words),
    );
  };
  const { prototype: _prototype, ...members } = Object.getOwnPropertyDescriptors(original);
  const promised = Reflect.get(original, promisify.custom);
  // `promisify` hands out this member in place of the function, which would slip past.
  if (promised && promised !== original)
    Object.assign(members, { [promisify.custom]: { value: noting(promised, note), configurable: true } });
  noted.prototype = original.prototype;
  return Object.defineProperties(noted, members);
}

/** Names that this version of Node lacks are passed over. */
function watch(holder: object, names: string, note: Note): void {
  for (const name of names.split(' ')) {
    const original = Reflect.get(holder, name);
    if (typeof original === 'function') Reflect.set(holder, name, noting(original, note));
  }
}

/** Watches functions of `fs` in their callback, synchronous and promised forms. */
function watchFs(names: string, note: Note): void {
  watch(fs, `${names} ${names.replace(/\w+/g, '$&Sync')}`, note);
  watch(fs.promises, names, note);
}

/** The path in an argument of `fs`; undefined for a descriptor, whose file was noted when it was opened. */
function pathOf(given: unknown): string | undefined {
  if (given instanceof URL) return given.protocol === 'file:' ? fileURLToPath(given) : undefined;
  return typeof given === 'string' || given instanceof Uint8Array ? Buffer.from(given).toString() : undefined;
}

function notePath(given: unknown, ...kinds: ReadKind[]): void {
  if (given === 0) noteUnknowableRead('read standard input');
  const path = pathOf(given);
  if (path !== undefined) for (const kind of kinds) notePathRead(path, kind);
}

function noteTree(path: string | undefined, withFiles: boolean): void {
  if (path === undefined) return;
  notePathRead(path);
  if (!unwatched(() => fs.existsSync(path) && fs.statSync(path).isDirectory())) return;
  for (const entry of unwatched(() => fs.readdirSync(path, { withFileTypes: true }))) {
    if (entry.isSymbolicLink()) noteUnknowableRead(`walked through the link ${join(path, entry.name)}`);
    else if (withFiles || entry.isDirectory()) noteTree(join(path, entry.name), withFiles);
  }
}

function opensToRead(flags: unknown): boolean {
  if (typeof flags === 'number') return (flags & fs.constants.O_WRONLY) === 0;
  return typeof flags !== 'string' || /r|a.*\+/.test(flags);
}

function watchFiles(): void {
  watchFs('readFile copyFile link rename openAsBlob', (path) => notePath(path, 'content'));
  watchFs('open', (path, flags) => opensToRead(flags) && notePath(path, 'content'));
  watchFs('read readv', (descriptor) => notePath(descriptor));
  watch(fs, 'createReadStream', (path, options) => notePath((options as { fd?: unknown })?.fd ?? path, 'content'));
  watchFs('exists access', (path) => notePath(path, 'presence'));
  const noteStatus: Note = (path) => notePath(path, 'presence', 'status');
  for (const realpath of [fs.realpath, fs.realpathSync]) watch(realpath, 'native', noteStatus);
  watchFs('stat lstat readlink realpath', noteStatus);
  watchFs('readdir opendir', (path, options) =>
    (options as { recursive?: boolean })?.recursive ? noteTree(pathOf(path), false) : notePath(path, 'content'),
  );
  watchFs('cp', (path) => noteTree(pathOf(path), true));
  watchFs('glob watch watchFile statfs', () => noteUnknowableRead('searched or watched the file system'));
  watch(process, 'loadEnvFile', (path = '.env') => notePath(path, 'content'));
  watch(process, 'cwd', () => noteRead('working folder', ''));
}

/** Modules whose native code opens files by itself. */
const READS_UNSEEN = /^(?:node:)?(?:sqlite|wasi)$/;

export function noteBuiltInUse(specifier: string): void {
  if (READS_UNSEEN.test(specifier)) noteUnknowableRead(`uses ${specifier}`);
}

/** Notes the files that `require` might find for a request. The one that it does find is read through `fs`. */
function noteCandidates(request: string, parent: string): void {
  if (isBuiltin(request)) noteBuiltInUse(request);
  else if (!request.startsWith('.') && !isAbsolute(request))
    for (const manifest of manifestsFor(request, parent)) notePathRead(manifest);
  else {
    const path = resolve(dirname(parent), request);
    const isFile = unwatched(() => fs.existsSync(path) && fs.statSync(path).isFile());
    notePathRead(path, isFile ? 'content' : 'presence');
    const endings = ['.js', '.json', '.node', '.ts', '/package.json', '/index.js', '/index.json', '/index.ts'];
    if (!isFile) for (const ending of endings) notePathRead(path + ending);
  }
}

function watchRequire(): void {
  const loader = Module as unknown as Record<'_load' | '_resolveFilename', Callable>;
  const { _load: load, _resolveFilename: resolveFilename } = loader;
  const fileOf = (parent: unknown): string | undefined => (parent as NodeJS.Module | undefined)?.filename ?? undefined;
  loader._load = function (request, parent, ...rest): unknown {
    const [from, call] = [fileOf(parent), (): unknown => load.call(this, request, parent, ...rest)];
    noteBuiltInUse(String(request));
    return from !== undefined && isOwnFile(from) ? unwatched(call) : call();
  };
  loader._resolveFilename = function (request, parent, ...rest): unknown {
    const from = fileOf(parent);
    if (from !== undefined) noteCandidates(String(request), from);
    const found = unwatched(() => resolveFilename.call(this, request, parent, ...rest)) as string;
    if (isAbsolute(found)) notePathRead(found);
    return found;
  };
}

function watchTheUnknowable(): void {
  const because =
    (reason: string): Note =>
    () =>
      noteUnknowableRead(reason);
  watch(childProcess, 'spawn spawnSync exec execSync execFile execFileSync fork', because('started another process'));
  watch(childProcess.ChildProcess.prototype, 'spawn', because('started another process'));
  watch(workerThreads, 'Worker', because('started a thread'));
  watch(Module, 'register registerHooks', because('changed how modules are loaded'));
  watch(process, 'dlopen binding _linkedBinding', because('uses native code'));
  const network = because('used the network');
  watch(globalThis, 'fetch', network);
  watch(net.Socket.prototype, 'connect', network);
  watch(net.Server.prototype, 'listen', network);
  watch(dgram.Socket.prototype, 'bind connect send', network);
  for (const holder of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
    const names = Object.getOwnPropertyNames(holder).filter((name) => /^(?:lookup|resolve|reverse)/.test(name));
    watch(holder, names.join(' '), network);
  }
}

function watchEnvironment(): void {
  const note = (name: string | symbol): void => void (typeof name === 'string' && noteRead('variable', name));
  const trap =
    <Result>(read: (variables: object, name: string | symbol) => Result) =>
    (variables: object, name: string | symbol): Result => {
      note(name);
      return read(variables, name);
    };
  process.env = new Proxy<NodeJS.ProcessEnv>(process.env, {
    get: trap(Reflect.get),
    has: trap(Reflect.has),
    getOwnPropertyDescriptor: trap(Reflect.getOwnPropertyDescriptor),
    ownKeys: (variables) => {
      noteRead('variables', '');
      return Reflect.ownKeys(variables);
    },
    set: (variables, name, value) => Reflect.set(variables, name, value),
  });
  watch(os, 'homedir', () => ['HOME', 'USERPROFILE'].forEach(note));
  watch(os, 'tmpdir', () => ['TMPDIR', 'TMP', 'TEMP'].forEach(note));
}

/** Wraps Node's functions to report reads, for the rest of this thread's life. Module hooks report the imports. */
export function watchReads(): void {
  watchFiles();
  watchRequire();
  watchTheUnknowable();
  watchEnvironment();
  syncBuiltinESMExports();
}
