/** What `send` leaves out because a flag says so, and the telling of it. */
import { FerryError } from '../../shared/errors.ts'
import type { Filter, ScanOptions } from './disk/sending/scan.ts'
import { screen } from './screen/screen.ts'
import { counted } from './screen/units.ts'

export interface LeaveOutFlags {
  exclude?: string[]
  gitignore?: boolean
  skipUnreadable?: boolean
}

/** Unreadable things that are named before the rest are only counted. */
const MAX_NAMED = 10

export class LeftOut {
  /** A folder counts once, whatever it holds. */
  readonly counts = {
    excluded: { files: 0, folders: 0 },
    ignored: { files: 0, folders: 0 },
    unreadable: { files: 0, folders: 0 },
  }
  readonly #flags: LeaveOutFlags

  constructor(flags: LeaveOutFlags) {
    this.#flags = flags
  }

  async scanOptions(paths: string[]): Promise<Partial<ScanOptions>> {
    const { exclude, gitignore, skipUnreadable } = this.#flags
    const count = (reason: keyof LeftOut['counts'], isFolder: boolean): number => {
      const counts = this.counts[reason]
      counts[isFolder ? 'folders' : 'files']++
      return counts.files + counts.folders
    }
    const onUnreadable = (detail: string, isFolder: boolean): void => {
      if (!skipUnreadable) {
        throw new FerryError('source-unreadable', `${detail}; --skip-unreadable sends the rest`)
      }
      if (count('unreadable', isFolder) <= MAX_NAMED) screen.say(`note: skipped ${detail}`)
    }
    if (!exclude && !gitignore) return { onUnreadable }

    const { excludeFilter, gitignoreFilter } = await import('./disk/sending/filters.ts')
    const excluding = exclude ? [excludeFilter(exclude)] : []
    // What is named alone is wanted, even where a repository above it ignores everything.
    const ignoring = (folder: string): Filter => ({
      ...gitignoreFilter(folder),
      ...(paths.length === 1 && { skips: () => false }),
    })
    return {
      onUnreadable,
      onFiltered: count,
      filtersIn: (folder) => [...excluding, ...(gitignore ? [ignoring(folder)] : [])],
    }
  }

  /** A line for each flag that was given, so that a pattern which fits nothing is noticed too. */
  tell(): void {
    const { exclude, gitignore, skipUnreadable } = this.#flags
    const say = (flag: string, { files, folders }: { files: number; folders: number }): void => {
      const parts = [
        ...(files > 0 || folders === 0 ? [counted(files, 'file')] : []),
        ...(folders > 0 ? [counted(folders, 'folder')] : []),
      ]
      screen.say(`note: ${flag} left out ${parts.join(' and ')}`)
    }
    if (exclude) say('--exclude', this.counts.excluded)
    if (gitignore) say('--gitignore', this.counts.ignored)
    if (skipUnreadable) say('--skip-unreadable', this.counts.unreadable)
  }
}
