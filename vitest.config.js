import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The time-outs only catch hangs: no test measures speed.
  test: { include: ['test/**/*.test.js'], setupFiles: ['test/setup.js'], testTimeout: 120_000, hookTimeout: 120_000 },
});
