import { numberedName, type PlannedName } from '../../../../shared/names.ts'

/**
 * How an offer keeps apart from what a folder holds. `named`: an outermost name that is taken gets a
 * number. `visible`: besides, none is hidden, since programs obey names such as `.ssh` and `.profile`.
 */
export type Apart = 'named' | 'visible'

/** `isFree` is given a name in the destination, and the first entry that would go under it. */
export function standApart(
  planned: readonly PlannedName[],
  apart: Apart,
  isFree: (name: string, index: number) => boolean,
): PlannedName[] {
  const fold = (name: string): string => name.normalize('NFD').toLowerCase()
  const chosen = new Map<string, string>()
  const used = new Set<string>()
  const choose = (outermost: string, index: number): string => {
    const wanted = apart === 'visible' ? outermost.replace(/^\./, '_') : outermost
    let name = wanted
    for (let n = 2; used.has(fold(name)) || !isFree(name, index); n++)
      name = numberedName(wanted, n)
    used.add(fold(name))
    chosen.set(outermost, name)
    return name
  }
  return planned.map((place, index) => {
    const outermost = place.path[0]!
    const name = chosen.get(outermost) ?? choose(outermost, index)
    return name === outermost ? place : { path: place.path.with(0, name), renamed: true }
  })
}
