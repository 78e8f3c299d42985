import { isHexTopic } from '../../../shared/open/format.ts'
import type { Entry } from '../../../shared/transfer/source.ts'

export type SizeFormat = (bytes: number | null) => string

/** With the page's figures: steps of 1,000, and one decimal above bytes. */
export function formatSize(bytes: number | null): string {
  if (bytes === null) return 'unknown size'
  const step = [1, 2, 3, 4, 5].findLast((power) => bytes >= 999.95 * 1000 ** (power - 1))
  if (!step) return `${Math.floor(bytes)} B`
  const tenths = Math.round(bytes / (1000 ** step / 10))
  return `${(tenths / 10).toFixed(1)} ${'kMGTP'[step - 1]}B`
}

/** As peeroxide prints sizes: steps of 1,024, and one decimal above bytes. */
export function formatCpSize(bytes: number | null): string {
  if (bytes === null) return 'unknown size'
  const step = [1, 2, 3].findLast((power) => bytes >= 1024 ** power)
  return step
    ? `${(bytes / 1024 ** step).toFixed(1)} ${'KMG'[step - 1]}B`
    : `${Math.floor(bytes)} B`
}

export function formatTime(seconds: number): string {
  const whole = Math.ceil(seconds)
  if (whole < 60) return `${whole}s`
  const minutes = Math.floor(whole / 60)
  return whole < 3600
    ? `${minutes}m ${whole % 60}s`
    : `${Math.floor(minutes / 60)}h ${minutes % 60}m`
}

/** As the flags take it, such as `7d` or `90m`. */
export function formatSpan(ms: number): string {
  const units = Object.entries({ d: 86_400_000, h: 3_600_000, m: 60_000 })
  const [unit, length] = units.find(([, each]) => ms % each === 0) ?? ['s', 1000]
  return `${ms / length}${unit}`
}

/** In local time, such as `2031-05-17 14:02`. */
export function formatMoment(time: number): string {
  return new Date(time).toLocaleString('sv', { dateStyle: 'short', timeStyle: 'short' })
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`
}

export function totalSize(entries: readonly Entry[]): number | null {
  return entries.reduce<number | null>(
    (sum, { size }) => (sum === null || size === null ? null : sum + size),
    0,
  )
}

/** Such as `report.pdf (3.4 MB)` or `12 files, 2 folders (1.1 GB)`. */
export function summarize(entries: readonly Entry[], format: SizeFormat = formatSize): string {
  const folders = entries.filter(({ kind }) => kind === 'folder').length
  const counts = [
    ...(entries.length > folders ? [counted(entries.length - folders, 'file')] : []),
    ...(folders > 0 ? [counted(folders, 'folder')] : []),
  ]
  const [first] = entries
  const lone = first?.kind === 'text' ? 'text' : first?.path.join('/')
  return `${entries.length === 1 ? lone : counts.join(', ')} (${format(totalSize(entries))})`
}

export function topicLabel(typed: string): string {
  return isHexTopic(typed) ? typed.toLowerCase() : `blake2b("${typed}")`
}

export function quoted(text: string): string {
  const names: Record<string, string> = { '\\': '\\\\', '\n': '\\n', '\t': '\\t', '\r': '\\r' }
  return `"${text.replace(/[\\\n\t\r]/g, (character) => names[character]!)}"`
}

/** A whole number with commas. The first use of `toLocaleString` loads the locales, which is slow. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',')
}
