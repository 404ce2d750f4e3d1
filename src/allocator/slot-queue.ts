/** A binary heap of places, with the highest key first. Equal keys go in order of place, counted round from `first`. */
export class SlotQueue {
  /** By place. Write them, and then call `arrange`. */
  readonly keys: Float64Array;
  private readonly heap: Int32Array;
  private count = 0;
  private first = 0;

  constructor(capacity: number) {
    this.keys = new Float64Array(capacity);
    this.heap = new Int32Array(capacity);
  }

  get top(): number {
    return this.heap[0];
  }

  arrange(count: number, first: number): void {
    this.count = count;
    this.first = first;
    for (let place = 0; place < count; place++) this.heap[place] = place;
    for (let node = (count >> 1) - 1; node >= 0; node--) this.sink(node);
  }

  /** Gives the top place a lower key. */
  lower(key: number): void {
    this.keys[this.heap[0]] = key;
    this.sink(0);
  }

  private precedes(one: number, other: number): boolean {
    const { keys, first } = this;
    if (keys[one] !== keys[other]) return keys[one] > keys[other];
    return one < first === other < first ? one < other : other < first;
  }

  private sink(start: number): void {
    const { heap, count } = this;
    const place = heap[start];
    let node = start;
    for (let child = 2 * node + 1; child < count; child = 2 * node + 1) {
      if (child + 1 < count && this.precedes(heap[child + 1], heap[child])) child++;
      if (!this.precedes(heap[child], place)) break;
      heap[node] = heap[child];
      node = child;
    }
    heap[node] = place;
  }
}

/** Whose turn it is to win ties in the n-th round, as a share of the places. The golden ratio falls into step with no cycle. */
export function turnOf(round: number): number {
  return (round * 0.6180339887498949) % 1;
}
