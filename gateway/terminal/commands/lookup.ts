import { abortable } from '../../../shared/async.ts'
import { toHex } from '../../../shared/bytes.ts'
import { toNdjson } from '../../../shared/open/format.ts'
import { lookupPeers } from '../../../shared/open/lookup.ts'
import type { LookupPeer, PeerData } from '../../../shared/open/peer.ts'
import { resolveTopic } from '../../../shared/open/topic.ts'
import type { Handler } from '../run-command.ts'
import { screen } from '../screen/screen.ts'
import { quoted, topicLabel } from '../screen/units.ts'

export const lookup: Handler<{ withData?: boolean; json?: boolean }> = async (context) => {
  const { flags, signal } = context
  const { withData = false } = flags
  const typed = context.args[0]!
  const topic = resolveTopic(typed)
  const network = await context.join()
  if (!flags.json) screen.say(`LOOKUP ${topicLabel(typed)}`)
  const peers = await abortable(lookupPeers(network, topic, { withData, signal }), signal)
  if (flags.json) process.stdout.write(toNdjson(toHex(topic), peers, withData))
  else screen.say(`  found ${peers.length} peers`, ...peers.flatMap(describePeer))
}

function describePeer({ publicKey, relayAddresses, data }: LookupPeer): string[] {
  const fields = [
    `relays: ${relayAddresses.join(', ') || '(direct only)'}`,
    ...(data ? describeData(data) : []),
  ]
  return ['', `  @${publicKey}`, ...fields.map((field) => `    ${field}`)]
}

function describeData(record: PeerData): string[] {
  if (record.status === 'none') return ['data: (not stored)']
  if (record.status === 'error') return [`data: (error: ${record.error})`]
  const data = record.encoding === 'hex' ? `0x${record.data}` : quoted(record.data)
  return [`data: ${data}`, `seq: ${record.seq}`]
}
