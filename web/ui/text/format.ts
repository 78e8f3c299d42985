import { locale } from './language.ts'

const SIZE_UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte', 'terabyte', 'petabyte']

const formats = new Map<string, Intl.NumberFormat>()

function number(value: number, options: Intl.NumberFormatOptions): string {
  const key = locale + JSON.stringify(options)
  const format = formats.get(key) ?? new Intl.NumberFormat(locale, options)
  formats.set(key, format)
  return format.format(value)
}

/** In steps of 1,000, as the units' names say. */
function scaled(bytes: number, per: string): string {
  let step = 0
  while (bytes >= 999.95 * 1000 ** step && step < SIZE_UNITS.length - 1) step++
  const digits = step === 0 ? 0 : 1
  return number(bytes / 1000 ** step, {
    style: 'unit',
    unit: SIZE_UNITS[step] + per,
    unitDisplay: step === 0 && !per ? 'long' : 'short',
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  })
}

export function formatSize(bytes: number): string {
  return scaled(bytes, '')
}

export function formatSpeed(bytesPerSecond: number): string {
  return scaled(bytesPerSecond, '-per-second')
}

/** Rounds down, so that 100% means all of it. */
export function formatPercent(fraction: number): string {
  return number(Math.floor(fraction * 100) / 100, { style: 'percent' })
}

export function formatDuration(seconds: number, unitDisplay: 'short' | 'long' = 'short'): string {
  const [unit, length] =
    seconds < 60 ? ['second', 1] : seconds < 3600 ? ['minute', 60] : ['hour', 3600]
  const maximumFractionDigits = unit === 'hour' ? 1 : 0
  const value = Math.max(1, seconds / length)
  return number(value, { style: 'unit', unit, unitDisplay, maximumFractionDigits })
}

/** A length of time that a person chooses, in days if it is whole ones. */
export function formatSpan(ms: number): string {
  const days = ms / 86_400_000
  if (!Number.isInteger(days)) return formatDuration(ms / 1000, 'long')
  return number(days, { style: 'unit', unit: 'day', unitDisplay: 'long' })
}

export function formatMoment(time: number): string {
  return new Date(time).toLocaleString(locale, {
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  })
}
