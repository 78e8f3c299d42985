/** The race against croc and magic-wormhole, as scenarios that each run in a namespace of their own. */
import { fileURLToPath } from 'node:url'
import { succeeds } from '../../../support/nat/world.ts'
import type { Result, Trial } from '../trial.ts'
import { EVENTS, scenarioName } from './events.ts'
import { hasNamespaces, startInNamespace } from './namespace.ts'
import { hasTools } from './tools.ts'

const INSIDE = fileURLToPath(new URL('inside.ts', import.meta.url))

/** What `--only` takes: the whole race, or one event. */
export const RACE_CHOICES = ['race', ...Object.keys(EVENTS)]

const inNamespace =
  (event: string, entrant: string) =>
  async (trial: Trial): Promise<Result> => {
    const args = [event, entrant, String(trial.bytes), trial.profiles ?? '']
    const { stdout } = await succeeds(startInNamespace(trial, INSIDE, args))
    const { bytes, seconds, stolen } = JSON.parse(stdout)
    return { bytes, seconds, stolen: stolen ?? NaN }
  }

const lacking = (): string[] =>
  [
    !hasTools() &&
      'croc and magic-wormhole. With Go and Python 3, `bash test/bench/speed/race/install.sh` installs them.',
    !hasNamespaces() &&
      'network namespaces: Linux, `apt install util-linux iproute2`, and root or unprivileged user namespaces.',
  ].filter((need) => need !== false)

/** If the race cannot run, this says why. It then exits, if the race was asked for by name. */
export function raceScenarios(only?: string[]) {
  const events = Object.keys(EVENTS).filter(
    (event) => !only || only.includes('race') || only.includes(event),
  )
  const needs = events.length > 0 ? lacking() : []
  for (const need of needs) console.error(`The race is not run. It needs ${need}`)
  if (needs.length > 0 && only) process.exit(1)
  if (needs.length > 0) return {}
  return Object.fromEntries(
    events.flatMap((event) =>
      Object.keys(EVENTS[event].entrants).map((entrant) => [
        scenarioName(event, entrant),
        [inNamespace(event, entrant), (size: number) => Math.min(size, EVENTS[event].bytes)],
      ]),
    ),
  )
}
