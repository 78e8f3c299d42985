import { abortable, deferred, ignore, sleep } from '../../../shared/async.ts'
import { toHex } from '../../../shared/bytes.ts'
import { announceTopic, type AnnounceOptions } from '../../../shared/open/announce.ts'
import { resolveTopic } from '../../../shared/open/topic.ts'
import type { Handler } from '../run-command.ts'
import { screen } from '../screen/screen.ts'
import { quoted, topicLabel } from '../screen/units.ts'

export const announce: Handler<AnnounceOptions & { duration?: number }> = async (context) => {
  const { flags, signal } = context
  const { seed, data, ping, duration } = flags
  const typed = context.args[0]!
  const announcing = announceTopic(await context.join(), resolveTopic(typed), { seed, data, ping })
  const announcement = await abortable(announcing, signal).catch((error: unknown) => {
    if (!signal.aborted) throw error
  })
  if (!announcement) return

  screen.say(`ANNOUNCE ${topicLabel(typed)} as @${toHex(announcement.publicKey)}`)
  screen.say('  announced to closest nodes')
  if (data !== undefined) {
    screen.say(
      `  metadata: ${quoted(data)} (${Buffer.byteLength(data)} bytes, seq=${announcement.seq})`,
    )
  }
  if (ping) screen.say('  listening for echo connections...')

  const stay = duration ? sleep(duration * 1000, signal) : abortable(deferred().promise, signal)
  await stay.catch(ignore)
  screen.say(`UNANNOUNCE ${topicLabel(typed)}`)
  await announcement.close()
  screen.say('  done')
}
