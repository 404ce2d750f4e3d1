import { oneLine } from '../io/input-error.js';
import type { Progress } from '../optimum/solve.js';
import { duration, lowerBound, upperBound } from '../report/number-text.js';

const BAR_WIDTH = 24;

/** One line on standard error: redrawn on a terminal, and written anew now and then to a log. */
export class ProgressLine {
  private readonly started = performance.now();
  private readonly pauseMs = process.stderr.isTTY ? 80 : 3000;
  private shownAt = -Infinity;
  private stage = '';

  private show(stage: string, text: string): void {
    const now = performance.now();
    if (stage === this.stage && now - this.shownAt < this.pauseMs) return;
    this.stage = stage;
    this.shownAt = now;
    const line = oneLine(text);
    process.stderr.write(
      process.stderr.isTTY ? `\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}` : `${line}\n`,
    );
  }

  bounds(stage: string, progress?: Progress): void {
    const known =
      progress &&
      `: round ${progress.rounds}, between ${lowerBound(progress.lower, 4)} and ${upperBound(progress.upper, 4)}`;
    this.show(stage, `${stage}${known ?? ' ...'}`);
  }

  count(noun: string, done: number, total: number): void {
    if (total === 0) return;
    const filled = Math.floor((BAR_WIDTH * done) / total);
    const left =
      done === 0 || done >= total
        ? ''
        : `, about ${duration((((performance.now() - this.started) / 1000) * (total - done)) / done)} left`;
    this.show(
      done >= total ? 'done' : noun,
      `[${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${done} of ${total} ${noun}${left}`,
    );
  }
}
