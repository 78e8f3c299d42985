import { install } from '@sinonjs/fake-timers'
import { setImmediate } from 'node:timers/promises'

const nextTurn = setImmediate
const MAX_STEPS = 200_000

export const after = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms))

/**
 * Runs `task` on a clock that jumps from timer to timer, and stands still while the file system
 * works. False if the task had not ended after `limitMs` on that clock.
 */
export async function inVirtualTime(task: () => Promise<void>, limitMs: number): Promise<boolean> {
  const clock = install({
    now: Date.now(),
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'],
  })
  try {
    const deadline = clock.now + limitMs
    let ended = false
    const running = task().finally(() => (ended = true))
    running.catch(() => {})
    for (let steps = 0; steps < MAX_STEPS && clock.now < deadline; steps++) {
      do await nextTurn()
      while (process.getActiveResourcesInfo().some((name) => /^(FSReq|CloseReq)/.test(name)))
      if (ended) return running.then(() => true)
      clock.next()
    }
    return false
  } finally {
    clock.uninstall()
  }
}
