/** Looks up and announces open topics, for the Lookup view. */
import { onAbort } from '../../shared/async.ts'
import { toHex } from '../../shared/bytes.ts'
import { announceTopic } from '../../shared/open/announce.ts'
import { lookupPeers } from '../../shared/open/lookup.ts'
import type { LookupPeer } from '../../shared/open/peer.ts'
import { resolveTopic } from '../../shared/open/topic.ts'
import type { CommandOf, Job } from './job.ts'

export async function runLookup(job: Job, command: CommandOf<'lookup'>): Promise<void> {
  const { id, network, signal } = job
  const topic = resolveTopic(command.topic)
  const tell = (peers: LookupPeer[], done = false): void =>
    job.report({ type: 'lookup', id, topic: toHex(topic), peers, done })
  tell([])
  const { withData } = command
  tell(
    await lookupPeers(network, topic, { withData, signal, onPeers: (peers) => tell(peers) }),
    true,
  )
}

export async function runAnnounce(job: Job, command: CommandOf<'announce'>): Promise<void> {
  const topic = resolveTopic(command.topic)
  const lease = await announceTopic(job.network, topic, { seed: command.seed, data: command.data })
  const { publicKey, seq } = lease
  job.report({
    type: 'announced',
    id: job.id,
    topic: toHex(topic),
    publicKey: toHex(publicKey),
    seq,
  })
  await new Promise<void>((resolve) => onAbort(job.signal, resolve))
  await lease.close()
}
