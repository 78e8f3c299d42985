import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino'
import type { ErrorCode } from '../../shared/errors.ts'

/** A repeating line is written at once, and then once in this time with a count. */
const REPEAT_MS = 10_000

/**
 * JSON lines on stderr. Nothing that a client sent has a way in: callers pass fixed words and
 * numbers, and an error is cut down to its type, code and stack frames.
 */
export class Log {
  readonly #logger: Logger
  readonly #repeats = new Map<string, number>()

  constructor(level: string, stream: DestinationStream = destination({ fd: 2, sync: true })) {
    const formatters = { level: (label: string) => ({ level: label }) }
    this.#logger = pino(
      { level, base: null, timestamp: stdTimeFunctions.isoTime, formatters },
      stream,
    )
  }

  event(message: string, fields: Record<string, string | number> = {}): void {
    this.#logger.info(fields, message)
  }

  refusal(reason: ErrorCode): void {
    this.#sparingly(reason, (count) => this.#logger.warn({ reason, count }, 'refused'))
  }

  problem(message: string, cause: unknown): void {
    const error = describe(cause)
    const key = `${message} ${error.type} ${error.frames[0]}`
    this.#sparingly(key, (count) => this.#logger.error({ error, count }, message))
  }

  /** Keeps a flood of one refusal or fault from filling the disk. */
  #sparingly(key: string, write: (count: number) => void, count = 1): void {
    const held = this.#repeats.get(key)
    this.#repeats.set(key, held === undefined ? 0 : held + 1)
    if (held !== undefined) return
    write(count)
    setTimeout(() => {
      const missed = this.#repeats.get(key)
      this.#repeats.delete(key)
      if (missed) this.#sparingly(key, write, missed)
    }, REPEAT_MS).unref()
  }
}

/** An error's message may quote a topic, a key or a name, so it is left out. */
function describe(error: unknown): { type: string; code?: string; frames: string[] } {
  if (!(error instanceof Error)) return { type: typeof error, frames: [] }
  const frames = (error.stack ?? '')
    .replace(error.message, '')
    .split('\n')
    .filter((line) => /^ +at .*:\d+:\d+\)?$/.test(line))
    .map((line) => line.trim())
  const code = 'code' in error && typeof error.code === 'string' ? error.code : undefined
  return { type: error.name, code, frames }
}
