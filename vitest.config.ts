import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Only a hang should reach this, however slow or busy the machine is.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // Files share their workers, so that the solvers are loaded and compiled once.
    maxWorkers: 3,
    isolate: false,
    execArgv: ['--max-semi-space-size=64'],
    // The tests start Node hundreds of times and use no network. Reading a proxy's certificates would treble each start.
    env: { NODE_EXTRA_CA_CERTS: '' },
    // Node loads the build as it does for a user. Through Vite, each use of an import would be a call to a getter.
    server: { deps: { external: [/\/dist\/.*\.js$/] } },
  },
});
