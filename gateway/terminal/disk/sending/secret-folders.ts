import fs, { type BigIntStats } from 'node:fs'
import path from 'node:path'
import { attempt } from '../../../common/disk-errors.ts'
import { HIDDEN_PREFIX } from '../saving/move-into-place.ts'
import {
  devicesIn,
  parcelsIn,
  SETTINGS_IN_HOME,
  settingsFolder,
  sharesIn,
  STATE_IN_HOME,
  stateFolders,
} from '../state/state-folder.ts'

/** Knows the folders in which Hyperferry keeps secrets, by whatever path they are reached. */
export class SecretFolders {
  readonly #state = stateFolders()
    .flatMap((folder) => [folder, sharesIn(folder), parcelsIn(folder), devicesIn(folder)])
    .concat(settingsFolder() ?? [])
    .flatMap((folder) => statOf(folder) ?? [])

  has(location: string, stats: BigIntStats): boolean {
    return (
      stats.isDirectory() &&
      (path.basename(location).startsWith(HIDDEN_PREFIX) ||
        [STATE_IN_HOME, SETTINGS_IN_HOME].some((it) =>
          path.resolve(location).endsWith(path.sep + it),
        ) ||
        this.#state.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino))
    )
  }

  /** Whether `location`, with its links followed, is such a folder or is inside one. */
  cover(location: Buffer): boolean {
    let at = attempt(() => fs.realpathSync.native(location)) ?? path.resolve(location.toString())
    for (; at !== path.dirname(at); at = path.dirname(at)) {
      const stats = statOf(at)
      if (stats && this.has(at, stats)) return true
    }
    return false
  }
}

function statOf(location: string): BigIntStats | undefined {
  return attempt(() => fs.statSync(location, { bigint: true }))
}
