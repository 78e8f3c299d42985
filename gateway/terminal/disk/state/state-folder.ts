/** Where each system keeps a program's state and settings. */
import { createRequire } from 'node:module'
import os from 'node:os'
import path from 'node:path'
import { attempt } from '../../../common/disk-errors.ts'

/** Where the folders are under a home, by the XDG rules. */
export const STATE_IN_HOME = path.join('.local', 'state', 'hyperferry')
export const SETTINGS_IN_HOME = path.join('.config', 'hyperferry')

/** Loaded only where it is needed, since it throws for a user who has no home. */
const envPaths = (): typeof import('env-paths').default =>
  (createRequire(import.meta.url)('env-paths') as typeof import('env-paths')).default

/** The folders of a system that has rules of its own. */
const native = ['darwin', 'win32'].includes(process.platform)
  ? envPaths()('hyperferry', { suffix: '' })
  : undefined

/**
 * The folders where secrets may be kept between runs, the one in use first. A path that is not absolute
 * would depend on the working folder, so with no other there are none.
 */
export function stateFolders(): string[] {
  return [
    ...under(process.env.XDG_STATE_HOME, 'hyperferry'),
    ...under(native?.data),
    ...under(attempt(os.homedir), STATE_IN_HOME),
  ]
}

/** The folders to look for a record in. An earlier version followed the XDG rules on every system. */
export function searchedStateFolders(): string[] {
  const folders = stateFolders()
  return folders[0] === native?.data ? folders : folders.slice(0, 1)
}

export function settingsFolder(): string | undefined {
  return [
    ...under(process.env.XDG_CONFIG_HOME, 'hyperferry'),
    ...under(native?.config),
    ...under(attempt(os.homedir), SETTINGS_IN_HOME),
  ][0]
}

export function sharesIn(stateFolder: string): string {
  return path.join(stateFolder, 'shares')
}

export function parcelsIn(stateFolder: string): string {
  return path.join(stateFolder, 'parcels')
}

export function devicesIn(stateFolder: string): string {
  return path.join(stateFolder, 'devices')
}

function under(base: string | undefined, rest = ''): string[] {
  return base && path.isAbsolute(base) ? [path.join(base, rest)] : []
}
