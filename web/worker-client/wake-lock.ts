/** Keeps the screen on. Safari grants that only on a tap, so each tap asks again until it is granted. */
import { ignore, onAbort } from '../../shared/async.ts'

/** Long enough for the worker to say that it is busy. */
const BRIDGE_MS = 10_000

export function stayAwake(signal: AbortSignal): void {
  let asking = false
  let held: WakeLockSentinel | undefined
  const ask = (): void => {
    // The browser drops a wake lock whenever the tab is hidden.
    if (document.hidden || asking || held?.released === false || !navigator.wakeLock) return
    asking = true
    navigator.wakeLock
      .request('screen')
      .then((lock) => {
        held = lock
        onAbort(signal, () => void lock.release().catch(ignore))
      }, ignore)
      .finally(() => (asking = false))
  }
  for (const type of ['visibilitychange', 'click']) document.addEventListener(type, ask, { signal })
  ask()
}

/** Call within the tap that starts some work. By the time the work is under way, the tap has expired. */
export function wakeOnThisTap(): void {
  stayAwake(AbortSignal.timeout(BRIDGE_MS))
}
