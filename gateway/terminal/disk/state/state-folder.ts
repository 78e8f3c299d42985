import os from 'node:os'
import path from 'node:path'
import { attempt } from '../errors.ts'

/** Where the state folder is, under a home. */
export const STATE_IN_HOME = path.join('.local', 'state', 'hyperferry')

/**
 * The folders where secrets may be kept between runs, the one in use first. A path that is not absolute
 * would depend on the working folder, so with no other there are none.
 */
export function stateFolders(): string[] {
  const under = (base: string | undefined, rest: string): string[] =>
    base && path.isAbsolute(base) ? [path.join(base, rest)] : []
  return [
    ...under(process.env.XDG_STATE_HOME, 'hyperferry'),
    ...under(attempt(os.homedir), STATE_IN_HOME),
  ]
}

export function sharesIn(stateFolder: string): string {
  return path.join(stateFolder, 'shares')
}
