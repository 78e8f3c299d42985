/** A hostile holder of the invite. */
import c from 'compact-encoding'
import { concat, randomBytes } from '../../../shared/bytes.ts'
import { parseInvite } from '../../../shared/invite/invite.ts'
import { offerIdOf, prepareOffer } from '../../../shared/private/offer.ts'
import { receiveShare } from '../../../shared/private/receive.ts'
import { openShare } from '../../../shared/private/share.ts'
import { MemorySink } from '../../../shared/transfer/memory-sink.ts'
import { CLAIM, recordsOf, type Wires } from './wires.ts'

/** Shares `source` under someone else's link and code, with a key of its own. Returns a way to stop. */
export async function pose(wires: Wires, { fragment, code }, source) {
  const { secret } = parseInvite(fragment) as any
  const node = wires.join('poser')
  // A share record of version 1: no wrong codes, any number of downloads, no rules, no holders.
  const saved = concat(
    Uint8Array.of(1),
    offerIdOf(secret, prepareOffer(source.entries).digest),
    randomBytes(32),
    secret,
    c.encode(c.array(c.string), code.split('-')),
    new Uint8Array(6),
  )
  const share = await openShare(node, source, { saved })
  if (share.status.code !== code) throw new Error('The poser did not get the invite.')
  return () => (node.cut({ near: true, far: true }), share.close())
}

/** Asks for the files, with `claim` in place of its own if it has seen one. */
export async function steal(wires: Wires, fragment: string, claim: Uint8Array | null, options) {
  const node = wires.join('thief')
  node.rewrite = (message) =>
    concat(...recordsOf(message).map(({ type, bytes }) => (type === CLAIM && claim) || bytes))
  await receiveShare(node, parseInvite(fragment) as any, {
    decide: async ({ entries }) => ({ chosen: [...entries.keys()], sink: new MemorySink(2 ** 30) }),
    ...options,
  })
}

/** The claim, saying that its receiver has it all. That flag follows the 16 bytes of the token. */
export function asFinished({ bytes, length }): Uint8Array {
  const forged = new Uint8Array(bytes)
  forged[bytes.length - length + 16] = 1
  return forged
}
