/** CPace inside the SecretStream. Its session id is the Noise handshake hash, so it holds for no other. */
import c from 'compact-encoding'
import { equal, utf8 } from '../bytes.ts'
import { FerryError } from '../errors.ts'
import type { PrivateInvite } from '../invite/invite.ts'
import type { Channel } from './channel.ts'
import { Party } from './cpace.ts'
import { LABELS, passwordOf } from './derive.ts'
import { type Body, CAPABILITIES, greeting, VERSION } from './messages.ts'

const GREETING = { version: VERSION, capabilities: CAPABILITIES }

/** Counts wrong codes. Both calls come in one tick, so attempts side by side cannot outrun the count. */
export interface CodeGuard {
  isClosed(): boolean
  fail(): void
}

export interface Credentials {
  secret: Uint8Array
  words: string[]
  offerId: Uint8Array
}

/** What a receiver learns of a share by proving that it holds an invite. */
export interface Welcome {
  secret: Uint8Array
  offerId: Uint8Array
  /** CPace's ISK. */
  key: Uint8Array
}

/**
 * The sender's side. It speaks first, with a share for each invite, which saves half a round trip and
 * tells nothing about either. It confirms last, so its answer is all that can test a guess.
 */
export async function admit(
  channel: Channel,
  { secret, words, offerId }: Credentials,
  guard: CodeGuard,
): Promise<{ key: Uint8Array; hasOffer: boolean }> {
  const parties = {
    link: party(channel, { kind: 'link', secret }),
    code: party(channel, { kind: 'code', words }),
  }
  await channel.send({
    type: 'hello',
    greeting: GREETING,
    linkShare: parties.link.own.share,
    codeShare: parties.code.own.share,
  })
  const proof = await channel.expect('proof')
  if (proof.greeting.version !== VERSION) throw new FerryError('incompatible')
  if (proof.invite === 'code' && guard.isClosed()) throw new FerryError('code-closed')
  const keys = parties[proof.invite].finish('initiator', {
    share: proof.share,
    data: c.encode(greeting, proof.greeting),
  })
  if (!keys || !equal(keys.responderTag, proof.tag)) {
    if (proof.invite === 'code') guard.fail()
    throw new FerryError('wrong-code')
  }
  channel.peerCapabilities = proof.greeting.capabilities
  await channel.queue({ type: 'welcome', tag: keys.initiatorTag, secret, offerId })
  return { key: keys.key, hasOffer: proof.hasOffer }
}

/** The receiver's side, given the sender's hello. It lets whoever sent that test one guess. */
export async function prove(
  channel: Channel,
  hello: Body<'hello'>,
  invite: PrivateInvite,
  hasOffer: boolean,
): Promise<Welcome> {
  // A later sender names its newest version, and falls back to the one in the proof.
  if (hello.greeting.version < VERSION) throw new FerryError('incompatible')
  channel.peerCapabilities = hello.greeting.capabilities
  // Whoever can make a link that names a key has both, so such a link never settles for less.
  const named = invite.kind === 'link' && invite.sender !== undefined
  if (named && !(channel.peerCan('commit') && channel.peerCan('check'))) {
    throw new FerryError('incompatible')
  }
  const own = party(channel, invite)
  const keys = own.finish('responder', {
    share: invite.kind === 'link' ? hello.linkShare : hello.codeShare,
    data: c.encode(greeting, hello.greeting),
  })
  if (!keys) throw new FerryError('bad-peer', 'invalid curve point')
  await channel.send({
    type: 'proof',
    greeting: GREETING,
    invite: invite.kind,
    share: own.own.share,
    tag: keys.responderTag,
    hasOffer,
  })
  const { tag, secret, offerId } = await channel.expect('welcome')
  if (!equal(tag, keys.initiatorTag)) throw new FerryError('wrong-code')
  if (invite.kind === 'link' && !equal(secret, invite.secret)) {
    throw new FerryError('bad-peer', 'the secret of another link')
  }
  return {
    secret: new Uint8Array(secret),
    offerId: new Uint8Array(offerId),
    key: keys.key,
  }
}

function party(channel: Channel, invite: PrivateInvite): Party {
  const context = {
    password: passwordOf(invite),
    channel: utf8(LABELS[invite.kind]),
    session: channel.connection.handshakeHash,
  }
  return new Party(context, c.encode(greeting, GREETING))
}
