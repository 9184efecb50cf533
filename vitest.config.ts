import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // A worker mostly waits for the bundle that it started, so none of the cores is kept spare.
    maxWorkers: '100%',
    // Most tests start the bundle several times; the limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // The parser imports JSON in a way that only Vite's transform accepts.
    server: { deps: { inline: ['@actions/workflow-parser'] } },
  },
});
