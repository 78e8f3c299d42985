import { deferred, withTimeout } from '../../shared/async.ts'
import type { Call } from '../service-worker/messages.ts'

const READY_MS = 20_000

const wanted = deferred()

/** Settles after `register`. Null where there is no service worker, or it is not allowed. */
export const registration: Promise<ServiceWorkerRegistration | null> = wanted.promise
  .then(() => (import.meta.env.DEV ? null : navigator.serviceWorker.register('./sw.js')))
  .then(
    (found) => found ?? null,
    () => null,
  )

export function register(): void {
  wanted.resolve()
}

/** The running service worker, after its first installation if that is still going on. */
export async function activeWorker(): Promise<ServiceWorker | null> {
  if (!(await registration)) return null
  return withTimeout(navigator.serviceWorker.ready, READY_MS, () => new Error()).then(
    ({ active }) => active,
    () => null,
  )
}

export function ask<T>(worker: ServiceWorker, call: Call, ...ports: MessagePort[]): Promise<T> {
  const { port1, port2 } = new MessageChannel()
  worker.postMessage(call, [port2, ...ports])
  return new Promise((resolve) => {
    port1.onmessage = ({ data }: MessageEvent<T>) => {
      port1.close()
      resolve(data)
    }
  })
}
