import { toFerryError } from './errors.ts'

export interface Deferred<T> {
  promise: Promise<T>
  resolve(value: T): void
  reject(error: Error): void
}

/** A promise that is settled from outside. Nobody has to be waiting when it rejects. */
export function deferred<T = void>(): Deferred<T> {
  let settle!: Omit<Deferred<T>, 'promise'>
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }))
  promise.catch(ignore)
  return { promise, ...settle }
}

export function ignore(): void {}

/** One real listener serves all watchers of a signal: Node warns of a leak past ten. */
const watchers = new WeakMap<AbortSignal, Set<() => void>>()

/** Calls `listener` once when `signal` aborts, at once if it has. Returns a way to stop watching. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener()
  if (!signal || signal.aborted) return ignore
  const listeners = watchers.get(signal) ?? new Set()
  if (!watchers.has(signal)) {
    watchers.set(signal, listeners)
    signal.addEventListener('abort', () => listeners.forEach((each) => each()), { once: true })
  }
  listeners.add(listener)
  return () => void listeners.delete(listener)
}

/** Settles as `promise` does, or rejects with the signal's reason if that comes first. */
export function abortable<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => reject(toFerryError(signal?.reason, 'cancelled')))
    promise.then(resolve, reject).finally(stop)
  })
}

export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>
  const elapsed = new Promise<void>((resolve) => (timer = setTimeout(resolve, ms)))
  return abortable(elapsed, signal).finally(() => clearTimeout(timer))
}

/** Settles as `promise` does, or rejects with `error()` after `ms`. */
export function withTimeout<T>(promise: Promise<T>, ms: number, error: () => Error): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(error()), ms)
    promise.then(resolve, reject).finally(() => clearTimeout(timer))
  })
}

/** The pause before retry number `attempt`, from 0: doubling, capped, and spread so crowds part. */
export function backoff(attempt: number, firstMs: number, maxMs: number): number {
  return Math.min(maxMs, firstMs * 2 ** attempt) * (0.5 + Math.random() / 2)
}

/** Lets tasks sleep until some state, which they then check for themselves, may have changed. */
export class Bell {
  #next: Deferred<void> | null = null

  wait(): Promise<void> {
    return (this.#next ??= deferred()).promise
  }

  ring(): void {
    this.#next?.resolve()
    this.#next = null
  }
}

/** Runs tasks one at a time, in the order that they came. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve()

  /** If `signal` aborts before the task's turn, it does not run. */
  take<T>(task: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const before = this.#last
    const result = abortable(before, signal).then(task)
    this.#last = Promise.allSettled([before, result]).then(ignore)
    return result
  }
}
