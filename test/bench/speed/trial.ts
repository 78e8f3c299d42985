import { createHash, randomBytes } from 'node:crypto'
import { createReadStream, readFileSync, rmSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { withTimeout } from '../../../shared/async.ts'
import { MIB } from '../../../shared/limits.ts'
import { run, tempFolder, type Running } from '../../support/process.ts'

export interface Result {
  bytes: number
  seconds: number
  /** CPU seconds while the clock ran, by process. */
  cpu?: Record<string, number>
  /** The share of the cores' time that a virtual machine's host gave to others, or NaN if unknown. */
  stolen?: number
  /** The scenario's own figures. */
  extra?: Record<string, number>
}

/** Something that is measured, and so is told when the clock starts and stops. */
export interface Gauge {
  start?(): Promise<void>
  stop?(): Promise<void>
  /** CPU seconds so far, by process. */
  cpu(): Promise<Record<string, number>>
}

export const FILE_NAME = 'sample.bin'
const samples = new Map<number, { path: string; sha256: string }>()

/** One run of one scenario, with processes and folders of its own. */
export class Trial {
  readonly gauges: Gauge[] = []
  readonly #cleanups: (() => unknown)[] = []

  constructor(
    readonly bytes: number,
    readonly bootstrap: string,
    readonly countsCpu: boolean,
    /** Where CPU profiles go, if they are wanted. */
    readonly profiles?: string,
  ) {}

  async run(scenario: (trial: Trial) => Promise<Result>): Promise<Result> {
    // Generous: a minute, and a second for each MiB.
    const limit = 60_000 + (this.bytes / MIB) * 1000
    try {
      return await withTimeout(scenario(this), limit, () => new Error('It took too long.'))
    } finally {
      for (const cleanup of this.#cleanups.reverse()) await cleanup()
    }
  }

  defer(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup)
  }

  folder(): string {
    const folder = tempFolder()
    this.defer(() => rmSync(folder, { recursive: true, force: true }))
    return folder
  }

  /** Starts a Node program, which the report calls `role`. */
  node(role: string, args: string[]): Running {
    const profiling = this.profiles
      ? ['--cpu-prof', `--cpu-prof-dir=${this.profiles}`, `--cpu-prof-name=${role}.cpuprofile`]
      : []
    const running = run(process.execPath, [...profiling, ...args])
    // A terminal exits by itself when it is done, so its time is sampled while it runs.
    let seconds = 0
    const sample = () => (seconds = cpuSeconds(running.pid) ?? seconds)
    const timer = this.countsCpu ? setInterval(sample, 20) : undefined
    this.gauges.push({ cpu: async () => ({ [role]: sample() }) })
    this.defer(() => (clearInterval(timer), running.stop()))
    return running
  }

  /** Times `work`, unless it resolves with a more exact time of its own, in seconds. */
  async clock(work: () => Promise<number | void>): Promise<Result> {
    const read = async () => {
      const sums: Record<string, number> = {}
      for (const seconds of await Promise.all(this.gauges.map((gauge) => gauge.cpu()))) {
        for (const role in seconds) sums[role] = (sums[role] ?? 0) + seconds[role]
      }
      return sums
    }
    for (const gauge of this.gauges) await gauge.start?.()
    const before = this.countsCpu && (await read())
    const [start, ticks] = [performance.now(), machineTicks()]
    const seconds = (await work()) ?? (performance.now() - start) / 1000
    const { all, stolen } = machineTicks()
    const cpu = this.countsCpu ? await read() : undefined
    for (const role in cpu) cpu[role] -= before[role] ?? 0
    for (const gauge of this.gauges) await gauge.stop?.()
    return { bytes: this.bytes, seconds, cpu, stolen: (stolen - ticks.stolen) / (all - ticks.all) }
  }

  /** A file of random bytes, written once for each size. */
  async sample(): Promise<string> {
    if (!samples.has(this.bytes)) {
      const path = join(tempFolder(), FILE_NAME)
      const hash = createHash('sha256')
      const file = await open(path, 'w')
      for (let left = this.bytes; left > 0; left -= MIB) {
        const block = randomBytes(Math.min(left, MIB))
        hash.update(block)
        await file.writeFile(block)
      }
      await file.sync()
      await file.close()
      samples.set(this.bytes, { path, sha256: hash.digest('hex') })
    }
    return samples.get(this.bytes)!.path
  }

  /** Checks what arrived in `folder` by a hash that the product does not use. */
  async verify(folder: string): Promise<void> {
    const hash = createHash('sha256')
    for await (const block of createReadStream(join(folder, FILE_NAME), { highWaterMark: MIB })) {
      hash.update(block)
    }
    if (hash.digest('hex') !== samples.get(this.bytes)!.sha256) {
      throw new Error('The file that arrived is not the one that was sent.')
    }
  }
}

/** Null once the process has gone, and on systems other than Linux. */
function proc(pid: number | '.', file: string): string | null {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8')
  } catch {
    return null
  }
}

function machineTicks() {
  const ticks = (proc('.', 'stat') ?? '').split(/\s+/).slice(1, 9).map(Number)
  return { all: ticks.reduce((sum, each) => sum + each, 0), stolen: ticks[7] ?? NaN }
}

function cpuSeconds(pid: number): number | undefined {
  const fields = proc(pid, 'stat')?.split(') ')[1].split(' ')
  // User and system time, in hundredths of a second.
  return fields && (Number(fields[11]) + Number(fields[12])) / 100
}

/** The most that a process has ever had resident, in MiB, or NaN where that cannot be read. */
export const peakMemory = (pid: number): number =>
  Number(/VmHWM:\s*(\d+)/.exec(proc(pid, 'status') ?? '')?.[1]) / 1024
