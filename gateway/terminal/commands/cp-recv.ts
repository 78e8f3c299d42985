import fs from 'node:fs'
import path from 'node:path'
import { toHex } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { planNames } from '../../../shared/names.ts'
import { receiveCp } from '../../../shared/open/receive.ts'
import { resolveTopic } from '../../../shared/open/topic.ts'
import type { Offer } from '../../../shared/transfer/handles.ts'
import type { Sink } from '../../../shared/transfer/sink.ts'
import { checkWritable, isFolder, lstat, nameRulesFor } from '../disk/saving/destination.ts'
import { FileSink } from '../disk/saving/file-sink.ts'
import { describeCautions } from '../screen/cautions.ts'
import { askConsent, type ConsentFlags } from '../screen/consent.ts'
import { TransferView } from '../screen/progress.ts'
import { isYes, Prompter } from '../screen/prompt.ts'
import type { Handler } from '../run-command.ts'
import { toError } from '../screen/explain.ts'
import { screen } from '../screen/screen.ts'
import { openOutlet } from '../stdio/stdout.ts'
import { formatCpSize, summarize } from '../screen/units.ts'

interface RecvFlags extends ConsentFlags {
  progress?: boolean
}

export const cpRecv: Handler<RecvFlags> = async ({ args, flags, signal, join }) => {
  const [typed = '', dest = '.'] = args
  const topic = resolveTopic(typed)
  const { timeout = 60 } = flags
  const outlet = await openOutlet(dest, signal)
  // Connecting uses the sender up, so whatever can be refused is refused before it.
  if (!outlet) checkDestination(dest, flags)
  let name = ''
  const view = new TransferView({
    side: 'receiver',
    always: flags.progress,
    hidden: outlet?.isTerminal,
    size: formatCpSize,
    nameOf: () => name,
  })
  const network = await join()
  screen.say(`CP RECV topic: ${toHex(topic)}`, '  looking up sender...')

  let sink: Sink | null | undefined
  const { error } = await receiveCp(network, topic, {
    signal,
    findTimeoutMs: timeout * 1000,
    stallTimeoutMs: timeout * 1000,
    onStatus: (status) => view.update([status]),
    onHash: view.onHash,
    async decide(offer, ended) {
      screen.say(`  Incoming file: ${summarize(offer.entries, formatCpSize)}`)
      sink = outlet ? outlet.sink(ended) : await fileSink(offer, dest, flags, ended)
      name =
        sink instanceof FileSink ? path.normalize(sink.target) : offer.entries[0]!.path.join('/')
      return sink && { chosen: [0], sink }
    },
  })
  if (!error) return
  if (sink instanceof FileSink && fs.existsSync(sink.temporary)) {
    screen.say(`  what arrived is in ${sink.temporary}`)
  }
  if (error.code !== 'no-sender') throw toError(error)
  const why = error.detail ? ` (${error.detail})` : ''
  throw new FerryError(
    'usage',
    `sender not found within the ${timeout}s timeout${why}. Check the topic, and that the sender is still running.`,
  )
}

function checkDestination(dest: string, flags: RecvFlags): void {
  const folder = isFolder(dest) || dest.endsWith(path.sep) ? dest : path.dirname(dest)
  if (!isFolder(folder)) throw new FerryError('storage-failed', `there is no folder ${folder}`)
  checkWritable(folder)
  if (folder !== dest) isTaken(dest, flags)
}

/** Throws if what is at `target` may not be replaced, and nobody will be asked. */
function isTaken(target: string, { yes, force }: RecvFlags): boolean {
  const there = lstat(target)
  if (there && !there.isFile() && !there.isSymbolicLink()) {
    throw new FerryError('exists', `${target} is not a regular file`)
  }
  if (there && yes && !force) throw new FerryError('exists', `${target}; --force overwrites it`)
  return there !== undefined
}

/** Null if the person declines. */
async function fileSink(
  { entries }: Offer,
  dest: string,
  flags: RecvFlags,
  signal: AbortSignal,
): Promise<Sink | null> {
  const name = planNames(entries, nameRulesFor(dest))[0]!.path[0]!
  const target = isFolder(dest) ? dest.replace(/[/]*$/, () => path.sep) + name : dest
  screen.say(`  Save to: ${target}`)
  if (target !== dest) {
    screen.say(
      ...describeCautions([{ path: [name], isFolder: false, executable: false }], new Set()).lines,
    )
  }
  const taken = isTaken(target, flags)
  if (!flags.yes) {
    if (taken) screen.say('  That file exists, and accepting will overwrite it.')
    const answer = await askConsent(Prompter.open()!, flags, signal)
    if (!isYes(answer)) return null
  }
  return new FileSink(target, taken || flags.force === true)
}
