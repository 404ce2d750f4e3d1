import { pathToFileURL } from 'node:url';
import type { AllocateFunction } from './host-main.js';

export async function importAllocator(path: string): Promise<AllocateFunction> {
  const module = await import(pathToFileURL(path).href);
  const exported = module.default ?? module;
  const allocate = typeof exported === 'function' ? exported : exported.allocate;
  if (typeof allocate !== 'function')
    throw new Error('it has no default export function (slots, mbps, debt, budget, v)');
  return allocate;
}
