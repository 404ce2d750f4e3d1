// The radio models keep to arithmetic, sqrt, exp and log, whose bits are the same on every Node; those of ** are not.

export function fromDecibels(decibels: number): number {
  return Math.exp(decibels * (Math.LN10 / 10));
}

export function lg(value: number): number {
  return Math.log(value) * Math.LOG10E;
}
