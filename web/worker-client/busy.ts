import { deferred, ignore, onAbort } from '../../shared/async.ts'
import { stayAwake } from './wake-lock.ts'

const BUSY_LOCK = 'hyperferry-busy'

let spell: AbortController | null = null

/** While busy: keeps the screen on and the tab unfrozen, and warns before the tab is closed. */
export function setBusy(busy: boolean): void {
  if (busy === (spell !== null)) return
  spell?.abort()
  spell = busy ? new AbortController() : null
  if (!spell) return

  const { signal } = spell
  const over = deferred()
  onAbort(signal, () => over.resolve())
  addEventListener('beforeunload', (event) => event.preventDefault(), { signal })
  navigator.locks?.request(BUSY_LOCK, { mode: 'shared' }, () => over.promise).catch(ignore)
  stayAwake(signal)
}

/** Runs `task` unless this tab or another of this origin is busy. Tells whether it ran. */
export function unlessBusy(task: () => Promise<void>): Promise<boolean> {
  return navigator.locks.request(BUSY_LOCK, { ifAvailable: true }, async (lock) => {
    if (lock) await task()
    return lock !== null
  })
}
