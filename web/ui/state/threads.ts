/** Puts the cards in order: the newest first, except that what two sides send each other reads downward. */
import type { TransferStatus } from '../../../shared/transfer/status.ts'
import type { Party } from '../../worker/inbox/messages.ts'

interface Threaded {
  id: number
  party?: Party
  transfers: TransferStatus[]
}

/** A card, or the place to answer from, which ends a thread. */
export type Row<Job> = { key: string } & ({ job: Job; follows: boolean } | { replyTo: Party })

/** `jobs` come newest first. */
export function arrange<Job extends Threaded>(jobs: readonly Job[]): Row<Job>[] {
  /** In the order of their newest jobs. */
  const threads = new Set<Job[]>()
  const byParty = new Map<string, { party: Party; thread: Job[] }>()
  for (const job of [...jobs].reverse()) {
    const answerable = job.party && ['device', 'contact'].includes(job.party.kind)
    const party = answerable ? job.party : contactOf(job)
    const thread = (answerable && byParty.get(party!.id)?.thread) || []
    thread.push(job)
    threads.delete(thread)
    threads.add(thread)
    if (party) byParty.set(party.id, { party, thread })
  }
  return [...threads].reverse().flatMap((thread): Row<Job>[] => {
    const cards = thread.map((job, at) => ({ key: String(job.id), job, follows: at > 0 }))
    const party = [...byParty.values()].find((it) => it.thread === thread)?.party
    const finished = thread.some(({ transfers }) => transfers.some(({ state }) => state === 'done'))
    return party && finished ? [...cards, { key: party.id, replyTo: party }] : cards
  })
}

/** A share that several have come for is answered from each one's own row. */
function contactOf({ transfers: [only, ...more] }: Threaded): Party | undefined {
  return only?.contact && more.length === 0 ? { kind: 'contact', id: only.contact } : undefined
}
