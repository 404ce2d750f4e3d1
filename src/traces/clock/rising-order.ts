/** Sorts `places` by their keys, and keeps equal ones in order. The built-in sort would copy them onto the heap twice. */
export function inRisingOrder(places: Uint32Array, keys: Float64Array): Uint32Array {
  if (places.every((place, rank) => rank === 0 || keys[places[rank - 1]] <= keys[place])) return places;
  const { length } = places;
  let from = places;
  let to: Uint32Array = new Uint32Array(length);
  for (let run = 1; run < length; run *= 2) {
    for (let start = 0; start < length; start += 2 * run) {
      const middle = Math.min(start + run, length);
      const end = Math.min(middle + run, length);
      for (let left = start, right = middle, at = start; at < end; at++) {
        const takesLeft = right === end || (left < middle && keys[from[left]] <= keys[from[right]]);
        to[at] = takesLeft ? from[left++] : from[right++];
      }
    }
    [from, to] = [to, from];
  }
  return from;
}
