export function dot(one: Float64Array, other: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < one.length; index++) sum += one[index] * other[index];
  return sum;
}

export function addTo(sums: Float64Array, values: Float64Array, factor = 1): void {
  for (let index = 0; index < values.length; index++) sums[index] += factor * values[index];
}
