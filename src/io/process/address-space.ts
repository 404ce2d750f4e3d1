// Clusters limit a process's address space with `ulimit -v`, and Node sets aside far more of it than it ever uses.
import { readFileSync } from 'node:fs';
import { InputError, isInputError, messageOf, unlessThrown } from '../input-error.js';
import { lateImport } from '../late-import.js';

const v8 = lateImport<typeof import('node:v8')>('node:v8');

/** Without this flag of Node's, each WebAssembly memory takes 10 GB of address space, however small it is. */
export const WITHOUT_GUARD_PAGES = '--disable-wasm-trap-handler';

// All in bytes.
const MAIN_THREAD = 1.2e9;
/** For a thread's heap, its solver, and the thread that loads a policy file for it. */
const LEAST_FOR_THREAD = 1.5e9;
/** A policy file's thread, with the one that loads it, for which Node takes no limits. */
const GUEST_THREAD = 0.8e9;
export const LEAST_ADDRESS_SPACE = 2e9;
const WASM_PAGE = 65_536;
const MOST_WASM_PAGES = 65_536;

const SHORTAGE =
  /could not allocate memory|allocation failed|cannot allocate|out of memory|cannot enlarge memory|bad_alloc|\bOOM\b|ENOMEM|implementation limit/i;

let limit: number | undefined;

function readLimit(): number {
  const limits = unlessThrown(() => readFileSync('/proc/self/limits', 'latin1')) ?? '';
  return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

/** The limit on the address space in bytes, or Infinity. Only Linux enforces one. */
export function addressSpaceLimit(): number {
  limit ??= process.platform === 'linux' ? readLimit() : Infinity;
  return limit;
}

/** Sentences that name the limit and the mend. */
export function describeLimit(): string {
  const bytes = addressSpaceLimit();
  return `The address space is limited to ${(bytes / 1e9).toFixed(1)} GB (ulimit -v ${Math.floor(bytes / 1024)}). Raise the limit, or ask the cluster for more memory.`;
}

function hasGuardPages(): boolean {
  const flags = `${process.execArgv.join(' ')} ${process.env.NODE_OPTIONS}`;
  return !flags.replaceAll('_', '-').includes(WITHOUT_GUARD_PAGES);
}

/** Under a limit, a failure to get memory as a message that names the limit. Any other error is returned as it is. */
export function explainShortage(error: unknown): unknown {
  const message = messageOf(error);
  if (addressSpaceLimit() === Infinity || !SHORTAGE.test(message) || message.includes(describeLimit())) return error;
  if (isInputError(error)) return new InputError(`${message} ${describeLimit()}`);
  const mend = hasGuardPages()
    ? `Or start Node with ${WITHOUT_GUARD_PAGES}, without which WebAssembly needs 10 GB at a time.`
    : 'Fewer threads or periods need less.';
  return new InputError(`There is not enough memory (${message.slice(0, 200)}). ${describeLimit()} ${mend}`);
}

/** A WebAssembly memory that never grows, and so sets aside no more than its size. */
export function fixedMemory(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    throw explainShortage(error);
  }
}

export function threadsThatFit(wanted: number): number {
  return Math.min(wanted, Math.max(1, Math.floor((addressSpaceLimit() - MAIN_THREAD) / LEAST_FOR_THREAD)));
}

export interface Room {
  /** How many threads may work at once, and how many policy files' threads each may keep alive. */
  readonly threads: number;
  readonly keptThreads: number;
  release(): void;
}

let wasmPages = MOST_WASM_PAGES;

function capWasm(pages: number): void {
  if (pages !== wasmPages) v8().setFlagsFromString(`--wasm-max-mem-pages=${pages}`);
  wasmPages = pages;
}

/**
 * Divides the address space among threads. An LP solver sets aside 2 GB as it starts, or all that is left, and would starve
 * the rest; so until `release`, no WebAssembly memory may take more than half of a thread's share.
 */
export function shareAddressSpace(wanted: number): Room {
  const threads = threadsThatFit(wanted);
  const half = Math.max(0, addressSpaceLimit() - MAIN_THREAD) / threads / 2;
  const before = wasmPages;
  capWasm(Math.min(before, Math.floor(half / WASM_PAGE)));
  return { threads, keptThreads: 1 + Math.floor(half / GUEST_THREAD), release: () => capWasm(before) };
}
