import { FerryError } from '../../../shared/errors.ts'
import type { Acceptance, Offer } from '../../../shared/transfer/handles.ts'
import { freeBytes } from '../disk/saving/destination.ts'
import { FolderSink, type PlaceForWhole } from '../disk/saving/folder-sink.ts'
import type { FinalPaths } from '../disk/saving/final-paths.ts'
import { describeCautions } from './cautions.ts'
import { askClearly, type ConsentFlags } from './consent.ts'
import { capped, describeRenames, describeRows, MAX_ROWS, rowsOf } from './listing.ts'
import { chooseByNumbers } from './choose-files.ts'
import { isYes, type Prompter } from './prompt.ts'
import { screen } from './screen.ts'
import { counted, formatSize, summarize, totalSize } from './units.ts'

const ANSWERS = /^(y(es)?|no?|q(uit)?|l(ist)?|\d.*)$/i

export interface Question {
  offer: Offer
  /** What is ticked to begin with. */
  chosen: number[]
  destination: string
  layout: FinalPaths
  flags: ConsentFlags
  prompter: () => Prompter
  placeForWhole: PlaceForWhole
  signal: AbortSignal
}

/** Shows what would be saved where, and settles what to take. Null if the person declines. */
export async function confirmOffer(request: Question): Promise<Acceptance | null> {
  const { offer, destination, layout, flags, signal } = request
  const { entries } = offer
  let { chosen } = request
  let limit = MAX_ROWS

  for (;;) {
    const rows = rowsOf(entries, chosen)
    const taking = chosen.map((index) => entries[index]!)
    if (chosen.length < entries.length) screen.say(`  Chosen: ${summarize(taking)}`)
    const listed = entries.length > 1 ? describeRows(entries, rows, limit) : []
    for (const line of [...listed, ...describeRenames(entries, layout.names, chosen, limit)])
      screen.say(line)
    screen.say(`  Save to: ${destination}`)
    tellOfSpace(request, chosen, totalSize(taking) ?? 0)

    const { taken, merged } = await layout.survey(chosen)
    if (taken.size > 0)
      tellOfOverwriting(
        [...taken].map((index) => layout.targetOf(index)),
        flags,
        limit,
      )
    // Last, so that no list can push them away from the question.
    const arrivals = chosen.map((index) => {
      const { kind, executable } = entries[index]!
      return { path: layout.names[index]!.path, isFolder: kind === 'folder', executable }
    })
    const cautions = describeCautions(arrivals, merged, limit === Infinity)
    for (const line of cautions.lines) screen.say(line)
    const mayReplace = (index: number): boolean => flags.force === true || taken.has(index)
    const acceptance = {
      chosen,
      sink: new FolderSink(layout, chosen, mayReplace, request.placeForWhole),
    }
    if (flags.yes) return acceptance

    const hints = [
      ...(rows.length > 1 ? ['To take only some, give their numbers, such as 1,3-5.'] : []),
      ...(Math.max(rows.length, taken.size) > limit || cautions.folded ? ['l lists all.'] : []),
    ]
    if (hints.length > 0) screen.say(`  ${hints.join(' ')}`)
    // The lists may have pushed the first line off the screen.
    if (entries.length > 1) screen.say(`  Total: ${summarize(taking)}`)
    const answer = await askClearly(request.prompter(), flags, signal, ANSWERS)
    if (isYes(answer)) return acceptance
    if (/^l(ist)?$/i.test(answer)) limit = Infinity
    else if (!/^\d/.test(answer)) return null
    else {
      const picked = chooseByNumbers(entries, rows, answer)
      if (picked) chosen = picked
      else screen.say(`  Give numbers from 1 to ${rows.length}.`)
    }
  }
}

function tellOfSpace(
  { offer: { held }, destination }: Question,
  chosen: number[],
  total: number,
): void {
  const heldBytes = held?.chosen.join() === chosen.join() ? held.bytes : 0
  if (heldBytes > 0) screen.say(`  Already here: ${formatSize(heldBytes)} from an earlier run`)
  const free = freeBytes(destination)
  if (free < total - heldBytes) screen.say(`  warning: only ${formatSize(free)} is free there`)
}

function tellOfOverwriting(targets: string[], { yes, force }: ConsentFlags, limit: number): void {
  if (yes && !force) {
    const others = targets.length > 1 ? ` and ${counted(targets.length - 1, 'other')}` : ''
    throw new FerryError('exists', `${targets[0]}${others}; --force overwrites`)
  }
  screen.say(
    `  ${yes ? 'Overwriting' : 'Accepting will overwrite'} ${counted(targets.length, 'existing file')}:`,
  )
  for (const line of capped(targets, limit, (target) => target)) screen.say(line)
}
