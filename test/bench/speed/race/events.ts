/** The events of the race: what is sent, who takes part, and the target. */
import { MIB } from '../../../../shared/limits.ts'
import { browsers } from '../product.ts'
import type { Result, Trial } from '../trial.ts'
import { crocPage } from './croc-page.ts'
import { manyFiles, oneFile, SMALL_FILE } from './jobs.ts'
import { crocDirect, crocRelayed, hyperferry, wormhole } from './terminals.ts'

export const OURS = 'hyperferry'

export interface RaceEvent {
  /** `--size` can only make it smaller. */
  bytes: number
  title(bytes: number): string
  unit: 's' | 'MiB/s'
  entrants: Record<string, (trial: Trial) => Promise<Result>>
  /** How many times as fast as the best of the others Hyperferry is to be. */
  target?: number
}

const terminals = (job: typeof oneFile): RaceEvent['entrants'] => ({
  [OURS]: (trial) => job(trial, hyperferry),
  'croc-relayed': (trial) => job(trial, crocRelayed),
  'croc-direct': (trial) => job(trial, crocDirect),
  'magic-wormhole': (trial) => job(trial, wormhole),
})

export const EVENTS: Record<string, RaceEvent> = {
  'race-small': {
    bytes: 1000,
    title: () => '1 kB',
    unit: 's',
    entrants: terminals(oneFile),
    target: 1,
  },
  'race-large': {
    bytes: 512 * MIB,
    title: (bytes) => `${bytes / MIB} MiB`,
    unit: 's',
    entrants: terminals(oneFile),
    target: 1.3,
  },
  'race-many': {
    bytes: 3000 * SMALL_FILE,
    title: (bytes) => `${(bytes / SMALL_FILE).toLocaleString('en')} files of 2 KiB`,
    unit: 's',
    entrants: terminals(manyFiles),
    target: 1.2,
  },
  'race-page': {
    bytes: 64 * MIB,
    title: (bytes) => `Browser to browser, ${bytes / MIB} MiB`,
    unit: 'MiB/s',
    entrants: { [OURS]: browsers, croc: crocPage },
  },
}

export const scenarioName = (event: string, entrant: string) => `${event}/${entrant}`
