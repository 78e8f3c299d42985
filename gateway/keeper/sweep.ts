import { ignore, sleep } from '../../shared/async.ts'
import { inParallel } from '../common/flush.ts'
import type { Parcels } from './parcels.ts'

const TICK_MS = 1000
/** How soon this keeper learns of what others on its shelf have stored. */
const SCAN_MS = 60_000
const RETRY_MS = 10_000
/** After a start, how long uploads wait for the records to be added up. Each later part is checked anew. */
const COUNT_MS = 3000

/** Deletes what is due, on time, until `signal` aborts. Resolves once uploads can begin. */
export function keepSwept(
  parcels: Parcels,
  signal: AbortSignal,
  onFault: (error: unknown) => void,
): Promise<void> {
  async function every(ms: number, task: () => Promise<void>): Promise<never> {
    for (;;) {
      const pauseMs = await task().then(
        () => ms,
        (error: unknown) => (onFault(error), RETRY_MS),
      )
      await sleep(pauseMs, signal)
    }
  }

  const tidy = async (): Promise<void> => {
    const now = Date.now()
    const due: string[] = []
    for (const [id, { dueAt }] of parcels.summaries) if (dueAt <= now) due.push(id)
    const faults: unknown[] = []
    await inParallel(due, async (id) => {
      if (!signal.aborted) await parcels.tidy(id).catch((error: unknown) => faults.push(error))
    })
    if (faults.length > 0) throw faults[0]
  }
  every(TICK_MS, tidy).catch(ignore)
  return new Promise((resolve) => {
    const onListed = (): void => void sleep(COUNT_MS, signal).then(resolve, ignore)
    every(SCAN_MS, () => parcels.scan(onFault, onListed).then(resolve)).catch(ignore)
  })
}
