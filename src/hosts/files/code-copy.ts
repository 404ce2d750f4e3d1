import { createRequire } from 'node:module';
import { types } from 'node:util';
import { getHeapStatistics } from 'node:v8';

/** Holds the number of the copy whose code is running, or 0. It is shared with the thread of the module hooks. */
export const RUNNING_COPY = new Int32Array(new SharedArrayBuffer(4));

/** Node never frees an ES module, so a thread takes only so many copies, and only while it holds less than this. */
const MOST_COPIES = 500;
const MOST_BYTES = 300e6;

const REQUIRED = createRequire(import.meta.url).cache;
/** The objects in which a policy can keep state outside its ES modules. */
const HOLDERS: readonly object[] = [globalThis, REQUIRED];

interface Entry {
  readonly holder: object;
  readonly key: string | symbol;
  /** The value that is swapped out: this copy's while another copy is in place, and otherwise the one it replaced. */
  spare?: PropertyDescriptor;
}

let made = 0;
/** The copy whose entries are now in `HOLDERS`, and whether its code is running. */
let present: CodeCopy | undefined;
let running = false;
let requiredEsModule = false;

/** Whether a further copy on this thread would share state with an earlier one, or take too much memory. */
export function isThreadSpent(): boolean {
  const { used_heap_size: heap, external_memory: buffers, heap_size_limit: limit } = getHeapStatistics();
  return requiredEsModule || made >= MOST_COPIES || heap + buffers > Math.min(MOST_BYTES, limit / 4);
}

/** One evaluation of a policy file and all that it imports, with the globals and CommonJS modules that it added. */
export class CodeCopy {
  private readonly number = ++made;
  private readonly entries: Entry[] = [];
  private untouched = true;

  /** Reserves it for one run, if no run has used it and no other copy can have changed it. */
  claim(): boolean {
    const clean = this.untouched && !running && !(requiredEsModule && made > 1);
    this.touch();
    return clean;
  }

  touch(): void {
    this.untouched = false;
  }

  /** Swaps this copy's globals in. Whatever is added before the returned function is called belongs to this copy. */
  enter(): () => void {
    if (running) {
      // One policy loads or plays another, or two are loading at once, and their state cannot be told apart.
      for (const copy of [this, present]) copy?.touch();
      if (this !== present)
        for (const { holder, key, spare } of this.entries)
          if (spare && !(key in holder)) Reflect.defineProperty(holder, key, spare);
      return () => {};
    }
    if (present !== this) {
      present?.entries.toReversed().forEach(swap);
      this.entries.forEach(swap);
      present = this;
    }
    const before = HOLDERS.map((holder) => new Set(Reflect.ownKeys(holder)));
    const random = Reflect.getOwnPropertyDescriptor(Math, 'random');
    running = true;
    Atomics.store(RUNNING_COPY, 0, this.number);
    return () => {
      running = false;
      Atomics.store(RUNNING_COPY, 0, 0);
      // Seeding libraries replace it.
      if (Math.random !== random?.value) this.entries.push({ holder: Math, key: 'random', spare: random });
      for (const [place, holder] of HOLDERS.entries())
        for (const key of Reflect.ownKeys(holder)) if (!before[place].has(key)) this.own(holder, key);
    };
  }

  private own(holder: object, key: string | symbol): void {
    // Most native addons cannot be loaded twice.
    if (holder === REQUIRED && String(key).endsWith('.node')) return;
    // `require` finds an ES module by its plain URL, whichever copy asks.
    if (holder === REQUIRED && types.isModuleNamespaceObject(REQUIRED[key as string]?.exports)) requiredEsModule = true;
    this.entries.push({ holder, key });
  }
}

function swap(entry: Entry): void {
  const { holder, key, spare } = entry;
  entry.spare = Reflect.getOwnPropertyDescriptor(holder, key);
  if (spare) Reflect.defineProperty(holder, key, spare);
  else Reflect.deleteProperty(holder, key);
}
