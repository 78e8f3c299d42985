/** Turns the arguments of `send` and `cp send` into a source. */
import fs from 'node:fs'
import path from 'node:path'
import { FerryError } from '../../shared/errors.ts'
import type { Source } from '../../shared/transfer/source.ts'
import { streamSource } from '../../shared/transfer/sources.ts'
import { scan, type ScanOptions } from './disk/sending/scan.ts'
import { DiskSource } from './disk/sending/source.ts'
import { screen } from './screen/screen.ts'
import { isPipe } from './stdio/named-pipe.ts'
import { readNamedPipe, readStdin } from './stdio/stdin.ts'

/** Whether an argument stands for standard input. `/dev/stdin` that is a file is sent as one. */
export function isStdin(argument: string): boolean {
  const named = ['/dev/stdin', '/dev/fd/0'].includes(argument)
  return argument === '-' || (named && !fs.fstatSync(0).isFile())
}

/** Whether an argument stands for something that can be read only once. */
export function isStream(argument: string): boolean {
  return isStdin(argument) || isPipe(argument)
}

export function pipeSource(argument: string, signal: AbortSignal, name?: string): Source {
  if (isStdin(argument)) return stdinSource(signal, name)
  // A shell's `<(…)` has only a number.
  const own = /\/fd\/\d+$/.test(argument) ? 'stream' : path.basename(argument)
  return streamSource(name === undefined ? own : checked(name), readNamedPipe(argument, signal))
}

function stdinSource(signal: AbortSignal, name = 'stdin'): Source {
  if (process.stdin.isTTY) screen.say('note: sending what you type; end it with Ctrl+D')
  return streamSource(checked(name), readStdin(signal))
}

export async function diskSource(
  paths: string[],
  signal: AbortSignal,
  options?: Partial<ScanOptions>,
): Promise<DiskSource> {
  const onNotice = (notice: string): void => screen.say(`note: ${notice}`)
  return new DiskSource(await scan(paths, { ...options, onNotice, signal }))
}

/** The source with its one outermost file or folder under another name. */
export function named(source: Source, name: string | undefined): Source {
  if (name === undefined) return source
  checked(name)
  if (new Set(source.entries.map(({ path }) => path[0])).size > 1) {
    throw new FerryError('usage', '--name needs a single file, folder or text')
  }
  return {
    entries: source.entries.map((entry) => ({ ...entry, path: entry.path.with(0, name) })),
    read: source.read.bind(source),
  }
}

function checked(name: string): string {
  if (/[/\\]|^\.{0,2}$/.test(name)) throw new FerryError('usage', '--name takes a name, not a path')
  return name
}
