import { afterEach, expect, it, vi } from 'vitest'
import { GIB } from '../../../../../shared/limits.ts'
import { trueCause } from '../../../../../web/saving/stage/write-failure.ts'

afterEach(() => void vi.unstubAllGlobals())

it.each([
  ['QuotaExceededError', 10 * GIB, 'storage-failed'],
  ['QuotaExceededError', 1000, 'storage-full'],
  ['InvalidStateError', 1000, 'storage-failed'],
])('takes WebKit’s %s, with %i bytes free, for %s', async (name, quota, code) => {
  const storage = { estimate: async () => ({ quota, usage: 0 }) }
  vi.stubGlobal('navigator', { userAgent: 'AppleWebKit/605.1.15 Safari/604.1', storage })
  expect((await trueCause(new DOMException('Failed to write', name))).code).toBe(code)
})
