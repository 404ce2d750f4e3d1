// L·D·Lᵀ of a symmetric matrix, in place and without pivoting, which suits definite and quasi-definite ones.
// Only the lower triangle is read. The diagonal is left holding 1 / D.

/** A pivot that cancels below this share of its entry is only rounding, and its unknown is set to 0. */
const LOST_PIVOT = 1e-14;

export function factorise(matrix: Float64Array, size: number): void {
  for (let row = 0, own = 0; row < size; row++, own += size) {
    for (let column = 1, other = size; column < row; column++, other += size) {
      let value = matrix[own + column];
      for (let k = 0; k < column; k++) value -= matrix[own + k] * matrix[other + k];
      matrix[own + column] = value;
    }
    const entry = matrix[own + row];
    let pivot = entry;
    for (let k = 0; k < row; k++) {
      const factor = matrix[own + k] * matrix[k * size + k];
      pivot -= factor * matrix[own + k];
      matrix[own + k] = factor;
    }
    matrix[own + row] = Math.abs(pivot) > LOST_PIVOT * Math.abs(entry) ? 1 / pivot : 0;
  }
}

/**
 * The same for diag(`excess`) plus a Laplacian, given its entries below the diagonal. Every pivot is found as a sum of
 * positive terms, so an excess far below the links is not lost. It overwrites `excess`.
 */
export function factoriseLaplacian(matrix: Float64Array, size: number, excess: Float64Array): void {
  for (let column = 0; column < size; column++) {
    let pivot = excess[column];
    for (let row = column + 1; row < size; row++) pivot -= matrix[row * size + column];
    matrix[column * size + column] = 1 / pivot;
    for (let row = size - 1; row > column; row--) {
      const factor = matrix[row * size + column] / pivot;
      for (let other = column + 1; other < row; other++)
        matrix[row * size + other] -= factor * matrix[other * size + column];
      excess[row] -= factor * excess[column];
      matrix[row * size + column] = factor;
    }
  }
}

/** Replaces the `size` values of `vector` from `start` with the solution. */
export function substitute(matrix: Float64Array, size: number, vector: Float64Array, start = 0): void {
  for (let row = 1, own = size; row < size; row++, own += size) {
    let value = vector[start + row];
    for (let k = 0; k < row; k++) value -= matrix[own + k] * vector[start + k];
    vector[start + row] = value;
  }
  for (let row = 0; row < size; row++) vector[start + row] *= matrix[row * size + row];
  for (let row = size - 1, own = row * size; row > 0; row--, own -= size) {
    const value = vector[start + row];
    for (let k = 0; k < row; k++) vector[start + k] -= matrix[own + k] * value;
  }
}
