/** Turns the arguments of `send` and `cp send` into a source. */
import { FerryError } from '../../shared/errors.ts'
import type { Source } from '../../shared/transfer/source.ts'
import { streamSource } from '../../shared/transfer/sources.ts'
import { scan } from './disk/sending/scan.ts'
import { DiskSource } from './disk/sending/source.ts'
import { screen } from './screen/screen.ts'
import { readStdin } from './stdio/stdin.ts'

export function stdinSource(signal: AbortSignal, name = 'stdin'): Source {
  if (process.stdin.isTTY) screen.say('note: sending what you type; end it with Ctrl+D')
  return streamSource(checked(name), readStdin(signal))
}

export async function diskSource(paths: string[], signal: AbortSignal): Promise<DiskSource> {
  const onNotice = (notice: string): void => screen.say(`note: ${notice}`)
  return new DiskSource(await scan(paths, { onNotice, signal }))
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
