import { existsSync, readdirSync, statSync } from 'node:fs';
import nativePath, { isAbsolute, join, type PlatformPath, resolve, sep } from 'node:path';
import type { Warn } from '../../io/files/read-text.js';
import { InputError } from '../../io/input-error.js';
import { lateImport } from '../../io/late-import.js';
import { grouped, LIMITS } from '../../io/limits.js';
import { sha256 } from '../../io/sha256.js';
import { readFrameLog } from '../../traces/frame-log.js';
import { readLoadCurve } from '../../traces/load-curve.js';
import type { NotedReading } from '../../traces/notes.js';
import { readTrace } from '../../traces/read-trace.js';
import { readSignal, type SignalKind, type SignalOptions } from '../../traces/signal.js';
import type { TableOptions } from '../../traces/trace.js';
import type { Arrivals, Channel, Measured } from '../scenario.js';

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

const glob = lateImport<typeof import('tinyglobby')>('tinyglobby');

/** What lies beside the traces in a data set's folder. */
const NOT_A_TRACE = /^(?:\.|readme|licen[cs]e|thumbs\.db$)|\.(?:md|ya?ml)$/i;

interface NamesFiles {
  readonly files: string | readonly string[];
}

/** Reads the files that scenarios name, each once however many cells and scenarios name it. */
export class MeasuredFiles {
  private readonly known = new Map<string, Measured>();

  constructor(
    private readonly folder: string,
    private readonly warn: Warn,
  ) {}

  private pathOf(name: string): string {
    const path = isAbsolute(name) ? name : join(this.folder, name);
    // A scenario written on Windows may use backslashes.
    return existsSync(path) ? path : path.replaceAll('\\', '/');
  }

  /** The absolute path of a file that the scenario names. */
  locate(name: string): string {
    return resolve(this.pathOf(name));
  }

  private matching(name: string): string[] {
    const search = (folder: string, pattern: string): string[] =>
      glob()
        .globSync(pattern, { cwd: folder, absolute: isAbsolute(pattern), expandDirectories: false })
        .map((file) => (isAbsolute(file) ? file : join(folder, file)));
    // Outside Windows a backslash may escape a bracket in a file's name, and that reading comes first.
    const escaped = sep === '/' && name.includes('\\') ? search(this.folder, name) : [];
    const { folder, pattern } = splitPattern(name, this.folder);
    return escaped.length > 0 ? escaped : search(folder, pattern);
  }

  /** A folder or pattern stands for its files, in order of name. */
  private expand(name: string): string[] {
    const path = this.pathOf(name);
    let files: string[];
    if (existsSync(path)) {
      if (!statSync(path).isDirectory()) return [path];
      const entries = readdirSync(path).filter((entry) => !NOT_A_TRACE.test(entry));
      files = entries
        .map((entry) => join(path, entry))
        .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
    } else if (/[*?[{]/.test(name)) {
      files = this.matching(name);
    } else {
      throw new InputError(`${path}: no such file. Check the path, which is relative to the scenario file.`);
    }
    if (files.length === 0)
      throw new InputError(
        `${path}: holds or matches no files. Check the path, which is relative to the scenario file.`,
      );
    if (files.length > LIMITS.traceFiles)
      throw new InputError(`${path}: names more than ${grouped(LIMITS.traceFiles)} files. Name fewer.`);
    // With one separator, the order is the same on every system.
    const keyOf = (file: string): string => file.replaceAll(sep, '/');
    return files.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  }

  private pathsOf(files: NamesFiles['files']): string[] {
    return [files].flat().flatMap((name) => this.expand(name));
  }

  private once(key: unknown, read: () => NotedReading): Measured {
    const text = JSON.stringify(key);
    let measured = this.known.get(text);
    if (!measured) {
      const { series, notes } = read();
      notes.tell(this.warn);
      measured = { series, digest: sha256([series.ends, series.values]) };
      this.known.set(text, measured);
    }
    return measured;
  }

  traces({ files, changes: _changes, ...options }: Extract<Channel, { model: 'trace' }>): Measured[] {
    return this.pathsOf(files).map((path) => this.once([path, options], () => readTrace(path, options)));
  }

  /** For each file, whole CQIs from 0 to 15, or SNRs in dB, against seconds. */
  signals({ files, ...options }: NamesFiles & SignalOptions, kind: SignalKind): Measured[] {
    return this.pathsOf(files).map((path) => this.once([kind, path, options], () => readSignal(path, kind, options)));
  }

  /** For each file, the frames' sizes in bytes, all above 0, and the times at which they end. */
  frames({ files, ...options }: NamesFiles & TableOptions): Measured[] {
    return this.pathsOf(files).map((path) => this.once(['frames', path, options], () => readFrameLog(path, options)));
  }

  loadCurve(arrivals: Extract<Arrivals, { model: 'load' }>): Measured {
    const { file, peak: _peak, periodsPerDay: _periodsPerDay, startHour: _startHour, ...options } = arrivals;
    return this.once(['load', file, options], () => readLoadCurve(this.pathOf(file), options));
  }
}
