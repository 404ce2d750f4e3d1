import { pathToFileURL } from 'node:url';
import { InputError } from '../../io/input-error.js';

/** Every round starts a fresh process, so plain JavaScript is spared the policy loader unless a fault needs explaining. */
async function defaultExport(path: string): Promise<unknown> {
  const module = /js$/.test(path) ? await import(pathToFileURL(path).href).catch(() => undefined) : undefined;
  if (typeof module?.default === 'function') return module.default;
  return (await import('../../hosts/files/load-policy.js')).exportOf(path);
}

export async function importAllocator(path: string): Promise<AllocateFunction> {
  const exported = await defaultExport(path);
  const allocate = typeof exported === 'function' ? exported : (exported as { allocate?: unknown }).allocate;
  if (typeof allocate === 'function') return allocate as AllocateFunction;
  throw new InputError(
    `${path}: is not an allocator. Give a function (slots, mbps, debt, budget, v) as its default export.`,
  );
}

/** What the file exports. It writes the slots, and may return the price. */
export type AllocateFunction = (
  slots: Float64Array,
  mbps: Float64Array,
  debt: Float64Array,
  budget: number,
  v: number,
) => unknown;
