// The process in which a JavaScript or TypeScript allocator runs. protocol.ts describes the messages.

import { readSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { whereThrown } from '../../hosts/guest/guard.js';
import { InputError, messageOf } from '../../io/input-error.js';
import type { AllocatorInput } from '../cases/workloads.js';
import { timeBatches } from '../timing/batches.js';
import { CHANNEL, decodeInputs, Flaw, NOTES, REQUEST_LENGTH, Request } from './protocol.js';

/** Every round starts a fresh process, so plain JavaScript is spared the policy loader unless a fault needs explaining. */
async function defaultExport(path: string): Promise<unknown> {
  const module = /js$/.test(path) ? await import(pathToFileURL(path).href).catch(() => undefined) : undefined;
  if (typeof module?.default === 'function') return module.default;
  return (await import('../../hosts/files/load-policy.js')).exportOf(path);
}

async function importAllocator(path: string): Promise<AllocateFunction> {
  const exported = await defaultExport(path);
  const allocate = typeof exported === 'function' ? exported : (exported as { allocate?: unknown }).allocate;
  if (typeof allocate === 'function') return allocate as AllocateFunction;
  throw new InputError(
    `${path}: is not an allocator. Give a function (slots, mbps, debt, budget, v) as its default export.`,
  );
}

/** What the file exports. It writes the slots, and may return the price. */
type AllocateFunction = (
  slots: Float64Array,
  mbps: Float64Array,
  debt: Float64Array,
  budget: number,
  v: number,
) => unknown;

type Input = Required<AllocatorInput>;

function receive(count: number): Float64Array {
  const values = new Float64Array(count);
  for (let filled = 0; filled < values.byteLength; ) {
    const read = readSync(CHANNEL, values, filled, values.byteLength - filled, null);
    if (read === 0) process.exit();
    filled += read;
  }
  return values;
}

function send(values: ArrayLike<number>): void {
  writeFileSync(CHANNEL, Float64Array.from(values));
}

function giveUp(reason: string): never {
  writeFileSync(NOTES, reason);
  process.exit(1);
}

function answer(allocate: AllocateFunction, input: Input): void {
  const [mbps, debt] = [input.mbps.slice(), input.debt.slice()];
  const slots = new Float64Array(mbps.length).fill(Number.NaN);
  const price = allocate(slots, mbps, debt, input.budget, input.v) ?? 0;
  if (typeof price !== 'number') {
    giveUp(
      price instanceof Promise
        ? 'returned a promise, where it must answer at once'
        : `returned a value of type ${typeof price}, where it must write into \`slots\` and return the price or nothing`,
    );
  }
  const changed = mbps.some((rate, n) => rate !== input.mbps[n] || debt[n] !== input.debt[n]);
  send([changed ? Flaw.changedInput : Flaw.none, price, ...slots]);
}

/** The same loop as the built-in allocators are timed in. */
function rotation(allocate: AllocateFunction, inputs: readonly Input[]): (calls: number) => void {
  const slotsByCount: Float64Array[] = [];
  const calls = inputs.map(({ mbps, debt, budget }) => {
    slotsByCount[mbps.length] ??= new Float64Array(mbps.length);
    return { slots: slotsByCount[mbps.length], mbps, debt, budget };
  });
  const prices = new Float64Array(1);
  let next = 0;
  return (count) => {
    for (let call = 0; call < count; call++) {
      const { slots, mbps, debt, budget } = calls[next];
      next = next + 1 === calls.length ? 0 : next + 1;
      prices[0] = (allocate(slots, mbps, debt, budget, 1) as number | undefined) ?? 0;
    }
  };
}

/** A debugger that starts late is told of every script so far, however it was loaded. */
async function loadedModules(): Promise<string[]> {
  const session = new (await import('node:inspector')).Session();
  const urls: string[] = [];
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return urls;
}

async function serve(allocate: AllocateFunction, hostModules: ReadonlySet<string>): Promise<never> {
  const sets: { inputs: Input[]; run(calls: number): void }[] = [];
  send([0]);
  for (;;) {
    const [kind, set, ...numbers] = receive(REQUEST_LENGTH);
    if (kind === Request.load) {
      const inputs = decodeInputs(receive(numbers[1]), numbers[0]);
      sets[set] = { inputs, run: rotation(allocate, inputs) };
    } else if (kind === Request.answer) for (const input of sets[set].inputs) answer(allocate, input);
    else if (kind === Request.time) {
      const samples = await timeBatches(sets[set].run, numbers[0], numbers[1], numbers[2]);
      send([samples.length, ...samples]);
    } else {
      writeFileSync(NOTES, JSON.stringify((await loadedModules()).filter((url) => !hostModules.has(url))));
      process.exit();
    }
  }
}

const [path, tracking] = process.argv.slice(2);
const hostModules = new Set(tracking ? await loadedModules() : []);
const allocate = await importAllocator(path).catch((error) => giveUp(messageOf(error)));
await serve(allocate, hostModules).catch((error) =>
  giveUp(`threw ${String(error).split('\n')[0]}${whereThrown(error)}`),
);
