/** Every hash that makes one value from others: topics, tokens, keys and ids. */
import { blake2b } from '@noble/hashes/blake2.js'
import { utf8 } from '../bytes.ts'
import { type PrivateInvite, SENDER_BYTES } from '../invite/invite.ts'

/** Every label that keeps one use of a hash apart from the others. */
export const LABELS = {
  linkTopic: 'hyperferry/1/link-topic',
  codeTopic: 'hyperferry/1/code-topic',
  link: 'hyperferry/1/link',
  code: 'hyperferry/1/code',
  checkPhrase: 'hyperferry/1/check-phrase',
  commitment: 'hyperferry/1/commitment',
  committedPhrase: 'hyperferry/1/committed-phrase',
  sender: 'hyperferry/1/sender',
  codeMark: 'hyperferry/1/code-mark',
  holderSeed: 'hyperferry/1/holder-seed',
  holderToken: 'hyperferry/1/holder-token',
  claim: 'hyperferry/1/claim',
  chain: 'hyperferry/1/chain',
  offerId: 'hyperferry/1/offer-id',
  token: 'hyperferry/1/token',
  tail: 'hyperferry/1/tail',
  endingSeed: 'hyperferry/1/ending-seed',
  ending: 'hyperferry/1/ending',
  readerSeed: 'hyperferry/1/reader-seed',
  parcelId: 'hyperferry/1/parcel-id',
  parcelTopic: 'hyperferry/1/parcel-topic',
  keeperTopic: 'hyperferry/1/keeper-topic',
  allKeepers: 'hyperferry/1/all-keepers',
  keeper: 'hyperferry/1/keeper',
  parcelReader: 'hyperferry/1/parcel-reader',
  parcelOwner: 'hyperferry/1/parcel-owner',
  ticket: 'hyperferry/1/ticket',
  parcelKey: 'hyperferry/1/parcel-key',
  parcelNonce: 'hyperferry/1/parcel-nonce',
  parcelList: 'hyperferry/1/parcel-list',
  caller: 'hyperferry/1/caller',
  requestSeed: 'hyperferry/1/request-seed',
  senderReply: 'hyperferry/1/sender-reply',
  receiverReply: 'hyperferry/1/receiver-reply',
  directListener: 'hyperferry/1/direct-listener',
  directDialler: 'hyperferry/1/direct-dialler',
} as const

/** BLAKE2b-256 of the label, a zero byte and the parts. */
export function derive(label: keyof typeof LABELS, ...parts: Uint8Array[]): Uint8Array {
  const hash = blake2b.create({ dkLen: 32 }).update(utf8(`${LABELS[label]}\0`))
  for (const part of parts) hash.update(part)
  return hash.digest()
}

/** Public. A code's last two words stay out of it: a hash of 22 bits is reversed by table. */
export function topicOf(invite: PrivateInvite): Uint8Array {
  return invite.kind === 'link'
    ? derive('linkTopic', invite.secret)
    : derive('codeTopic', utf8(invite.words.slice(0, 2).join('-')))
}

/** How a link names its sender. With the secret in it, a search for a second key serves one link only. */
export function senderHashOf(secret: Uint8Array, publicKey: Uint8Array): Uint8Array {
  return derive('sender', secret, publicKey).subarray(0, SENDER_BYTES)
}

export function passwordOf(invite: PrivateInvite): Uint8Array {
  return invite.kind === 'link' ? invite.secret : utf8(invite.words.join('-'))
}
