import { deferred, sleep } from '../../shared/async.ts'

/** Lets go of a lock. A tab that closes or crashes lets go too. */
export type Release = () => void

const ANSWER_MS = 400

/** Takes `name` for this tab alone. Null if another holder has not let go within `waitMs`. */
export function takeLock(name: string, waitMs = 0): Promise<Release | null> {
  if (!navigator.locks) return takeByAsking(name)
  const options = waitMs > 0 ? { signal: AbortSignal.timeout(waitMs) } : { ifAvailable: true }
  return new Promise((resolve) => {
    const released = deferred()
    navigator.locks
      .request(name, options, (lock) => {
        resolve(lock && (() => released.resolve()))
        return lock && released.promise
      })
      .catch(() => resolve(null))
  })
}

/** Plain HTTP has no Web Locks: whoever holds the name, or wants it too, objects on a channel. */
async function takeByAsking(name: string): Promise<Release | null> {
  const channel = new BroadcastChannel(name)
  let contested = false
  channel.onmessage = ({ data }) => {
    if (data === 'mine') contested = true
    else channel.postMessage('mine')
  }
  channel.postMessage('anyone?')
  await sleep(ANSWER_MS)
  if (!contested) return () => channel.close()
  channel.close()
  return null
}
