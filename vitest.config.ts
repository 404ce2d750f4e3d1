import { defineConfig } from 'vitest/config';

// Files share their workers, so that the solvers are loaded and compiled once.
export default defineConfig({
  test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, maxWorkers: 2, isolate: false },
});
