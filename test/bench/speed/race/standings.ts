/** The results of the race as Markdown. */
import { MIB } from '../../../../shared/limits.ts'
import type { Result } from '../trial.ts'
import { EVENTS, OURS, scenarioName, type RaceEvent } from './events.ts'

const HEAD = ['Race', 'Runner', 'Median', 'Range', 'Target', 'Verdict']

/** The lowest, the median and the highest. */
function summary(values: number[]): number[] {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = (sorted.length - 1) / 2
  return [sorted[0], (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2, sorted.at(-1)!]
}

function cells(values: number[], unit: string): string[] {
  const [low, median, high] = summary(values).map((value) => value.toFixed(2))
  return [median + unit, `${low} to ${high}`]
}

/** There is no ratio unless every entrant has a time, since the missing one might be the best. */
function rows({ title, unit, entrants, target }: RaceEvent, of: (entrant: string) => Result[]) {
  const names = Object.keys(entrants)
  const finished = names.filter((name) => of(name).length > 0)
  if (finished.length === 0) return []
  const { bytes } = of(finished[0])[0]
  const times = (name: string) => of(name).map(({ seconds }) => seconds)
  const shown = (seconds: number) => (unit === 's' ? seconds : bytes / MIB / seconds)
  const each = finished.map((name) => [name, ...cells(times(name).map(shown), ` ${unit}`), '', ''])

  if (finished.length === names.length) {
    const median = (name: string) => summary(times(name))[1]
    const [best] = names.filter((name) => name !== OURS).sort((a, b) => median(a) - median(b))
    const ratios = times(OURS).map((seconds) => median(best) / seconds)
    const verdict = target
      ? [`≥ ${target}×`, summary(ratios)[1] >= target ? 'met' : 'MISSED']
      : ['', '']
    each.push([`${OURS}’s speed against ${best}`, ...cells(ratios, '×'), ...verdict])
  }
  return each.map((row) => [title(bytes), ...row])
}

export function standings(results: Record<string, Result[]>): { markdown: string; misses: number } {
  const body = Object.entries(EVENTS).flatMap(([name, event]) =>
    rows(event, (entrant) => results[scenarioName(name, entrant)] ?? []),
  )
  const lines = [HEAD, HEAD.map(() => '---'), ...body].map((row) => `| ${row.join(' | ')} |`)
  return {
    markdown: body.length > 0 ? lines.join('\n') : '',
    misses: body.filter((row) => row.at(-1) === 'MISSED').length,
  }
}
