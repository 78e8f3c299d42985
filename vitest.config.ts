import { availableParallelism } from 'node:os'
import { defineConfig } from 'vitest/config'

export default defineConfig(({ mode }) => ({
  test: {
    // The package tests install from the registry, so they run apart: `npm run test:package`.
    include: [`test/${mode === 'package' ? 'package' : '{unit,integration}'}/**/*.test.ts`],
    testTimeout: mode === 'package' ? 600_000 : 120_000,
    hookTimeout: 60_000,
    // Most tests wait on other processes, so two cores can run two files at once.
    maxWorkers: Math.max(2, availableParallelism() - 1),
  },
}))
