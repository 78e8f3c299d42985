/** The results of the race as Markdown. */
import { MIB } from '../../../../shared/limits.ts'
import { median, spread, table } from '../report.ts'
import type { Result } from '../trial.ts'
import { EVENTS, OURS, scenarioName, type RaceEvent } from './events.ts'

const HEAD = ['Race', 'Runner', 'Median', 'Range', 'Target', 'Verdict']

/** There is no ratio unless every entrant has a time, since the missing one might be the best. */
function rows({ title, unit, entrants, target }: RaceEvent, of: (entrant: string) => Result[]) {
  const names = Object.keys(entrants)
  const finished = names.filter((name) => of(name).length > 0)
  if (finished.length === 0) return []
  const { bytes } = of(finished[0])[0]
  const times = (name: string) => of(name).map(({ seconds }) => seconds)
  const shown = (seconds: number) => (unit === 's' ? seconds : bytes / MIB / seconds)
  const each = finished.map((name) => [
    name,
    ...spread(times(name).map(shown), 2, ` ${unit}`),
    '',
    '',
  ])

  if (finished.length === names.length) {
    const usual = (name: string) => median(times(name))
    const [best] = names.filter((name) => name !== OURS).sort((a, b) => usual(a) - usual(b))
    const ratios = times(OURS).map((seconds) => usual(best) / seconds)
    const verdict = target
      ? [`≥ ${target}×`, median(ratios) >= target ? 'met' : 'MISSED']
      : ['', '']
    each.push([`${OURS}’s speed against ${best}`, ...spread(ratios, 2, '×'), ...verdict])
  }
  return each.map((row) => [title(bytes), ...row])
}

export function standings(results: Record<string, Result[]>): { markdown: string; misses: number } {
  const body = Object.entries(EVENTS).flatMap(([name, event]) =>
    rows(event, (entrant) => results[scenarioName(name, entrant)] ?? []),
  )
  return {
    markdown: table(HEAD, body),
    misses: body.filter((row) => row.at(-1) === 'MISSED').length,
  }
}
