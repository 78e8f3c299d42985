/** What becomes of the files that had arrived whole when the sender stopped. */
import path from 'node:path'
import type { TransferStatus } from '../../../shared/transfer/status.ts'
import { FinalPaths } from '../disk/saving/final-paths.ts'
import { isYes, type Prompter } from './prompt.ts'
import { screen } from './screen.ts'
import { counted } from './units.ts'

/**
 * Where to keep them, or null to drop them. With nobody to ask they go beside the partial folder, hidden
 * as that is, since a script must not find a part of a share where it expects the whole.
 */
export async function placeForWhole(
  layout: FinalPaths,
  whole: number[],
  person: Prompter | null,
  signal: AbortSignal,
): Promise<FinalPaths | null> {
  if (!person) return new FinalPaths(`${layout.partial.path}-whole`, layout.entries, layout.partial)
  const files = whole.filter((index) => layout.entries[index]!.kind !== 'folder').length
  const question = `  The sender stopped. Keep the ${counted(files, 'file')} that arrived whole? [Y/n] `
  const answer = await person.ask(question, signal)
  return !answer || isYes(answer) ? layout : null
}

export function tellKept({ files, of }: NonNullable<TransferStatus['kept']>, folder = '.'): void {
  screen.say(
    files === 0
      ? '  the sender stopped midway, and nothing was kept'
      : `  the sender stopped midway; kept ${files} of ${of} files, each whole, in ${path.normalize(folder)}`,
  )
}
