/** The targets, and the results as Markdown. */
import { availableParallelism, cpus, type } from 'node:os'
import { GIB, MIB } from '../../../shared/limits.ts'
import { LINK_BYTES_PER_SECOND } from './link.ts'
import type { Result } from './trial.ts'

type Results = Record<string, Result[]>
type Target = [relation: '≥' | '≤' | '<', bound: number, kind?: 'floor']
type Row = [measure: string, values: number[], digits: number, unit: string, target?: Target]

const TRANSFERS = {
  native: 'Native HyperDHT, Node to Node (baseline)',
  'stock-relay': 'Unmodified relay, JavaScript cipher (baseline)',
  webrtc: 'WebRTC data channel (baseline)',
  browsers: 'Browser to browser, one gateway',
  tenth: 'The same, a tenth of the bytes',
  'two-browsers': 'A browser for each side, one gateway',
  'two-gateways': 'Browser to browser, two gateways',
  'terminal-browser': 'Terminal to browser',
  terminals: 'Terminal to terminal, over UDP',
  'terminals-tcp': 'Terminal to terminal, over TCP',
  'leave-browser': 'Browser to keeper',
  'collect-browser': 'Keeper to browser',
  'leave-terminal': 'Terminal to keeper',
  'collect-terminal': 'Keeper to terminal',
  'slow-link': 'Browser to browser, 100 ms and 100 Mbit/s',
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

export function spread(values: number[], digits: number, unit = ''): string[] {
  const range = [Math.min(...values), Math.max(...values)].map((value) => value.toFixed(digits))
  return [median(values).toFixed(digits) + unit, range.join(' to ')]
}

export const table = (head: string[], rows: string[][]): string =>
  rows.length === 0
    ? ''
    : [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')

function measures(results: Results): Row[] {
  const of = (name: string, figure: (result: Result) => number) => (results[name] ?? []).map(figure)
  const seconds = (name: string) => of(name, (result) => result.seconds)
  const rates = (name: string) => of(name, (result) => result.bytes / result.seconds)
  const extra = (name: string, key: string) => of(name, (result) => result.extra?.[key] ?? NaN)
  const over = (values: number[], base: number[]) => values.map((value) => value / median(base))
  const against = (
    name: string,
    base: string,
    label: string,
    bound: number,
    kind?: 'floor',
  ): Row => [
    `${TRANSFERS[name]}, against ${label}`,
    over(rates(name), rates(base)),
    2,
    '×',
    ['≥', bound, kind],
  ]
  /** A ceiling holds only if it holds every time. */
  const worst = (values: number[]) => (values.length > 0 ? [Math.max(...values)] : [])
  const tasks = Object.keys(results).flatMap((name) => extra(name, 'longestTask'))

  return [
    against('browsers', 'native', 'native', 0.45, 'floor'),
    against('browsers', 'stock-relay', 'the unmodified relay', 6),
    against('browsers', 'webrtc', 'WebRTC', 3),
    [
      `${TRANSFERS['two-browsers']}, against native`,
      over(rates('two-browsers'), rates('native')),
      2,
      '×',
    ],
    against('two-gateways', 'native', 'native', 0.35),
    against('terminal-browser', 'native', 'native', 0.5, 'floor'),
    against('terminals', 'native', 'native', 0.8, 'floor'),
    against('leave-browser', 'browsers', 'live', 0.8),
    against('collect-browser', 'browsers', 'live', 0.8),
    against('leave-terminal', 'terminals', 'live', 0.8),
    against('collect-terminal', 'terminals', 'live', 0.8),
    [
      'Share of the slow link',
      over(rates('slow-link'), [LINK_BYTES_PER_SECOND / 100]),
      1,
      '%',
      ['≥', 85],
    ],
    ['From opening a link to the offer, on the slow link', seconds('opening'), 2, ' s', ['≤', 2]],
    ['Round trips in that time', extra('opening', 'roundTrips'), 1, '', ['<', 7.5]],
    ['First screen, gzipped', extra('opening', 'firstScreen'), 1, ' KB', ['≤', 60]],
    ['Whole page, gzipped', extra('opening', 'wholePage'), 1, ' KB', ['≤', 350]],
    [
      'Longest main-thread task in any transfer (0: none over 50 ms)',
      worst(tasks.filter(Number.isFinite)),
      0,
      ' ms',
      ['≤', 50],
    ],
    [
      'Time for ten times the bytes',
      over(seconds('browsers'), seconds('tenth')),
      1,
      '×',
      ['≤', 11],
    ],
    [
      'CPU time that the host gave to others, by trial',
      Object.keys(TRANSFERS).flatMap((name) => of(name, ({ stolen }) => 100 * stolen!)),
      0,
      '%',
    ],
    [
      'Gateway’s peak resident memory in any round',
      worst(extra('browsers', 'gatewayMemory')),
      0,
      ' MiB',
      ['<', 200],
    ],
  ]
}

const meets = (value: number, [relation, bound]: Target): boolean =>
  ({ '≥': value >= bound, '≤': value <= bound, '<': value < bound })[relation]

/** A floor is no aim. It lies a little under what has been reached, and fails a run in which that is lost. */
function judge(value: number, target: Target, unit: string): string[] {
  const [relation, bound, kind] = target
  const [good, bad] = kind ? ['held', 'FELL'] : ['met', 'MISSED']
  return [`${kind ?? relation} ${bound}${unit}`, meets(value, target) ? good : bad]
}

function cpuRow(name: string, rounds: Result[]): string[] {
  const perGib = (role: string) =>
    median(rounds.map(({ cpu, bytes }) => ((cpu![role] ?? 0) * GIB) / bytes))
  const costs = Object.keys(rounds[0].cpu!).map((role) => ({ role, cost: perGib(role) }))
  const shown = costs.filter(({ cost }) => cost >= 0.05).sort((a, b) => b.cost - a.cost)
  const total = costs.reduce((sum, { cost }) => sum + cost, 0)
  return [
    TRANSFERS[name],
    total.toFixed(1),
    shown.map(({ role, cost }) => `${role} ${cost.toFixed(1)}`).join(', '),
  ]
}

/** A measure whose scenarios did not all run is left out. */
export function report(results: Results): { markdown: string; misses: number } {
  const ran = Object.keys(TRANSFERS).filter((name) => results[name]?.length)
  const rates = ran.map((name) => [
    TRANSFERS[name],
    (results[name][0].bytes / MIB).toFixed(0),
    ...spread(
      results[name].map(({ bytes, seconds }) => bytes / MIB / seconds),
      1,
    ),
  ])
  const targets = measures(results)
    .filter(([, values]) => values.length > 0 && values.every(Number.isFinite))
    .map(([measure, values, digits, unit, target]) => [
      measure,
      ...spread(values, digits, unit),
      ...(target ? judge(median(values), target, unit) : ['', '']),
    ])
  const cpu = ran.filter((name) => results[name][0].cpu).map((name) => cpuRow(name, results[name]))
  const rounds = Math.max(...Object.values(results).map(({ length }) => length))

  const sections = [
    `${cpus()[0]?.model}, ${availableParallelism()} cores, ${type()}, Node ${process.versions.node}. Rounds: ${rounds}.`,
    table(['Transfer', 'MiB', 'Median MiB/s', 'Range'], rates),
    table(['Measure', 'Result', 'Range', 'Target', 'Verdict'], targets),
    table(['Transfer', 'CPU s/GiB', 'By process'], cpu),
  ]
  const misses = targets.filter((row) => ['MISSED', 'FELL'].includes(row.at(-1)!)).length
  return { markdown: sections.filter(Boolean).join('\n\n'), misses }
}
