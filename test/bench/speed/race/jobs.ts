/** What the terminals send, and how they are timed. */
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { isDeepStrictEqual } from 'node:util'
import { KIB } from '../../../../shared/limits.ts'
import { noiseFile, readTree } from '../../../support/files.ts'
import { succeeds } from '../../../support/nat/world.ts'
import type { Result, Trial } from '../trial.ts'
import type { Runner } from './terminals.ts'

export const SMALL_FILE = 2 * KIB
/** croc prints its code half a second before it is ready for a direct connection. */
const SETTLE_MS = 1500

export async function oneFile(trial: Trial, runner: Runner): Promise<Result> {
  const folder = trial.folder()
  const result = await timeReceiver(trial, await runner(trial, await trial.sample()), folder)
  await trial.verify(folder)
  return result
}

export async function manyFiles(trial: Trial, runner: Runner): Promise<Result> {
  const [from, to] = [trial.folder(), trial.folder()]
  const path = join(from, 'sample')
  for (let n = 0; n < trial.bytes / SMALL_FILE; n++) noiseFile(SMALL_FILE, join(path, `${n}.bin`))
  const result = await timeReceiver(trial, await runner(trial, path), to)
  if (!isDeepStrictEqual(readTree(to), readTree(from))) {
    throw new Error('The files that arrived are not the ones that were sent.')
  }
  return result
}

/** From the start of the receiver's process to its exit. */
async function timeReceiver(trial: Trial, receive: Awaited<ReturnType<Runner>>, folder: string) {
  // Or a receiver that flushes its files would also wait for what was written before it started.
  execFileSync('sync', ['--file-system', folder])
  await sleep(SETTLE_MS)
  return trial.clock(async () => void (await succeeds(receive(folder))))
}
