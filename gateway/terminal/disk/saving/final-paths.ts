import fs from 'node:fs'
import path from 'node:path'
import { Turns } from '../../../../shared/async.ts'
import { FerryError } from '../../../../shared/errors.ts'
import { type PlannedName, planNames } from '../../../../shared/names.ts'
import { type Entry, modeOf } from '../../../../shared/transfer/source.ts'
import { date, modeInPlaceOf, narrow, workingMode } from './attributes.ts'
import { checkWritable, lstat, nameRulesFor } from './destination.ts'
import { foldersUpFrom } from '../../../common/flush.ts'
import { Pacer } from '../pacer.ts'
import type { PartialFolder } from './partial-folder.ts'
import { type Apart, standApart } from './stand-apart.ts'
import { place } from './move-into-place.ts'

export interface Survey {
  /** Entries whose final name another file has. */
  taken: Set<number>
  /** Entries that an earlier run had already put in place. */
  placed: Set<number>
  /** The folders that are already there, as paths in the destination joined by `/`. */
  merged: Set<string>
}

/** Two transfers into one folder must not both find a name free. */
const commits = new Turns()

/** Where an offer's entries go in a destination folder, and the putting of them there. */
export class FinalPaths {
  readonly entries: readonly Entry[]
  names: PlannedName[]
  readonly partial: PartialFolder
  readonly destination: string
  readonly #planned: PlannedName[]
  readonly #apart: Apart | undefined

  constructor(
    destination: string,
    entries: readonly Entry[],
    partial: PartialFolder,
    apart?: Apart,
  ) {
    this.entries = entries
    this.names = this.#planned = planNames(entries, nameRulesFor(destination))
    this.#apart = apart
    this.partial = partial
    this.destination = destination
  }

  targetOf(index: number): string {
    return path.join(this.destination, ...this.names[index]!.path)
  }

  /**
   * Looks at what is already there. Folders merge. Throws `exists` for what no flag may overwrite:
   * a folder where a file goes, or a file or a link where a folder goes. Throws `storage-failed` for a
   * folder that would get a new name and may not be written in.
   */
  async survey(chosen: readonly number[]): Promise<Survey> {
    if (this.#apart) this.names = standApart(this.#planned, this.#apart, this.#isFree)
    const survey: Survey = { taken: new Set(), placed: new Set(), merged: new Set() }
    const seen = new Set<string>()
    const unchecked = new Set<string>()
    const missing = new Set<string>()
    const willAdd = (target: string): void => {
      if (unchecked.delete(path.dirname(target))) checkWritable(path.dirname(target))
    }
    const pacer = new Pacer()
    for (const index of chosen) {
      await pacer.pause()
      for (const folder of this.#foldersOf(index, seen)) {
        if (checkFolder(folder)) {
          unchecked.add(folder)
          survey.merged.add(path.relative(this.destination, folder).replaceAll(path.sep, '/'))
        } else {
          missing.add(folder)
          willAdd(folder)
        }
      }
      if (this.entries[index]!.kind === 'folder') continue
      const target = this.targetOf(index)
      if (missing.has(path.dirname(target))) continue
      const there = lstat(target)
      if (there?.isDirectory()) throw new FerryError('exists', `${target} is a folder`)
      if (there) survey[this.#isStaged(index, there) ? 'placed' : 'taken'].add(index)
      if (!survey.placed.has(index)) willAdd(target)
    }
    return survey
  }

  /**
   * Gives every staged file its final name, or none if one is taken that may not be replaced. Resolves
   * with the folders that hold those names.
   */
  commit(chosen: readonly number[], mayReplace: (index: number) => boolean): Promise<string[]> {
    return commits.take(() => this.#commit(chosen, mayReplace))
  }

  async #commit(
    chosen: readonly number[],
    mayReplace: (index: number) => boolean,
  ): Promise<string[]> {
    const { taken, placed } = await this.survey(chosen)
    for (const index of taken) {
      if (!mayReplace(index)) throw new FerryError('exists', this.targetOf(index))
    }
    const seen = new Set<string>()
    const made: string[] = []
    const offered = new Map(
      chosen
        .filter((index) => this.entries[index]!.kind === 'folder')
        .map((index) => [this.targetOf(index), this.entries[index]!]),
    )
    const pacer = new Pacer()
    for (const index of chosen) {
      await pacer.pause()
      for (const folder of this.#foldersOf(index, seen)) {
        if (checkFolder(folder)) continue
        const entry = offered.get(folder)
        fs.mkdirSync(folder, entry && workingMode(entry))
        if (entry) made.push(folder)
      }
      const entry = this.entries[index]!
      if (entry.kind === 'folder' || placed.has(index)) continue
      const [staged, target] = [this.partial.fileOf(index), this.targetOf(index)]
      // An earlier version, which knew of neither, may have staged it.
      if (entry.earlyTime !== undefined) date(staged, entry)
      if (entry.mode !== undefined) narrow(staged, modeOf(entry))
      else if (taken.has(index)) narrow(staged, modeInPlaceOf(target))
      place(staged, target, taken.has(index))
    }
    // Last, and from the inside out: filling a folder changes its time, and needs its permissions.
    for (const folder of made.reverse()) {
      date(folder, offered.get(folder)!)
      narrow(folder, modeOf(offered.get(folder)!))
    }
    return [...seen, ...foldersUpFrom(this.destination)]
  }

  /** The folders that an entry needs, outermost first, less those `seen` before. */
  *#foldersOf(index: number, seen: Set<string>): Iterable<string> {
    const names = this.names[index]!.path
    let folder = this.destination
    for (const name of this.entries[index]!.kind === 'folder' ? names : names.slice(0, -1)) {
      folder = path.join(folder, name)
      if (!seen.has(folder)) yield folder
      seen.add(folder)
    }
  }

  readonly #isFree = (name: string, index: number): boolean => {
    const there = lstat(path.join(this.destination, name))
    return !there || this.#isStaged(index, there)
  }

  #isStaged(index: number, there: fs.Stats): boolean {
    const staged = there.nlink > 1 ? lstat(this.partial.fileOf(index)) : undefined
    return staged?.ino === there.ino && staged.dev === there.dev
  }
}

/** True if a real folder is there, false if nothing is. */
function checkFolder(folder: string): boolean {
  const there = lstat(folder)
  if (!there || there.isDirectory()) return there !== undefined
  const what = there.isSymbolicLink() ? 'a symbolic link, which is never followed' : 'not a folder'
  throw new FerryError('exists', `${folder} is ${what}`)
}
