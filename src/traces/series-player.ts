import { meanOf, type Series, secondsOf } from './trace.js';

/** Plays a series on a loop, for times that mostly move forward. */
export class SeriesPlayer {
  private readonly length: number;
  private mean: number | undefined;
  private step = 0;

  constructor(private readonly series: Series) {
    this.length = secondsOf(series);
  }

  private seek(time: number): void {
    const { ends } = this.series;
    if (time < ends[this.step] && (this.step === 0 || time >= ends[this.step - 1])) return;
    let low = 0;
    let high = ends.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] > time) high = middle;
      else low = middle + 1;
    }
    this.step = low;
  }

  /** The time-weighted mean over `seconds` from `start`. */
  meanOver(start: number, seconds: number): number {
    const { length } = this;
    const { ends, values } = this.series;
    let time = start < length ? start : start % length;
    this.seek(time);
    if (time + seconds <= ends[this.step]) return values[this.step];
    let left = seconds % length;
    let area = 0;
    if (left < seconds) {
      this.mean ??= meanOf(this.series);
      area = (seconds - left) * this.mean;
    }
    while (time + left > ends[this.step]) {
      area += (ends[this.step] - time) * values[this.step];
      left -= ends[this.step] - time;
      time = this.step === ends.length - 1 ? 0 : ends[this.step];
      this.step = (this.step + 1) % ends.length;
    }
    return (area + Math.max(0, left) * values[this.step]) / seconds;
  }
}
