import { randomBytes } from '../../../shared/bytes.ts'
import { FerryError } from '../../../shared/errors.ts'
import { openCpShare } from '../../../shared/open/send.ts'
import { resolveTopic } from '../../../shared/open/topic.ts'
import { isFolder } from '../disk/saving/destination.ts'
import type { Handler } from '../run-command.ts'
import { runShare } from '../run-share.ts'
import { TransferView } from '../screen/progress.ts'
import { screen } from '../screen/screen.ts'
import { summarize } from '../screen/units.ts'
import { diskSource, named, stdinSource } from '../sources.ts'

interface SendFlags {
  name?: string
  keepAlive?: boolean
  progress?: boolean
}

export const cpSend: Handler<SendFlags> = async ({ args, flags, signal, join }) => {
  const [file = '', typed] = args
  if (file === '-' && flags.keepAlive) {
    throw new FerryError(
      'usage',
      '--keep-alive cannot be used with standard input, which is read once',
    )
  }
  if (isFolder(file)) {
    throw new FerryError(
      'usage',
      `${file} is a folder and cp carries one file; use "hyperferry send"`,
    )
  }
  const source =
    file === '-'
      ? stdinSource(signal, flags.name)
      : named(await diskSource([file], signal), flags.name)
  const topic = typed === undefined ? randomBytes(32) : resolveTopic(typed)
  const policy = { downloads: flags.keepAlive ? null : 1 }
  const view = new TransferView({
    side: 'sender',
    always: flags.progress,
    failures: flags.keepAlive,
    nameOf: () => source.entries[0]!.path.join('/'),
  })
  const network = await join()
  await runShare({
    network,
    signal,
    open: (onStatus) =>
      openCpShare(network, source, topic, { policy, onStatus, onHash: view.onHash }),
    onAnnounced({ code }) {
      process.stdout.write(`${code}\n`)
      screen.say(`CP SEND ${summarize(source.entries)}`, `  topic: ${code}`)
    },
    onStatus: ({ transfers }) => view.update(transfers),
    closesOnStop: () => true,
  })
}
