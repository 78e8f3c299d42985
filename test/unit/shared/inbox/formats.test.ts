import { readFileSync } from 'node:fs'
import sodium from 'sodium-native'
import { expect, test } from 'vitest'
import { concat, fromHex, toHex, utf8 } from '../../../../shared/bytes.ts'
import { addressOfDevice, isDevice } from '../../../../shared/inbox/device.ts'
import { markOf } from '../../../../shared/inbox/marks.ts'
import { addressOfLink, fragmentOf, isFileRequest } from '../../../../shared/inbox/request.ts'
import { parseRequestLink } from '../../../../shared/invite/invite.ts'
import { keyPair } from '../../../../shared/keys.ts'
import { decodeMessages, encodeMessage } from '../../../../shared/private/messages.ts'
import { prove } from '../../../../shared/private/signatures.ts'

// Released bytes: add to these files, and never change what they have.
const read = (name) =>
  JSON.parse(
    readFileSync(new URL(`../../../vectors/${name}.json`, import.meta.url), 'utf8'),
    (_, value) => (value?.hex === undefined ? value : fromHex(value.hex)),
  )
const vectors = read('inbox')
const handshakeHash = fromHex(vectors.handshakeHash)

/** What libsodium writes, as a check that shares no code with ours. */
function bySodium(length, name, ...args) {
  const output = new Uint8Array(length)
  sodium[name](output, ...args)
  return output
}
const hash = (label, bytes) => bySodium(32, 'crypto_generichash', concat(utf8(`${label}\0`), bytes))

test.each(vectors.messages)('pins $message.type', ({ message, bytes }) => {
  expect(toHex(concat(...encodeMessage(message)))).toBe(bytes)
  expect([...decodeMessages(fromHex(bytes))]).toEqual([message])
})

test.each(vectors.proofs)('pins the proof of $role', ({ role, label, seed, key, signature }) => {
  const keys = keyPair(fromHex(seed))
  const proof = prove(role, keys, handshakeHash)
  expect([proof.key, proof.signature].map(toHex)).toEqual([key, signature])
  const signed = bySodium(64, 'crypto_sign_detached', hash(label, handshakeHash), keys.secretKey)
  expect(toHex(signed)).toBe(signature)
})

test('pins the keys of a request link', () => {
  const { fragment, secret, inbox, holderSeed, holderKey } = vectors.request
  const address = addressOfLink(parseRequestLink(fragment))
  const found = [address.secret, address.inbox, address.caller.publicKey]
  expect(found.map(toHex)).toEqual([secret, inbox, holderKey])
  expect(toHex(hash('hyperferry/1/request-seed', fromHex(secret)))).toBe(holderSeed)
})

test('pins the mark of a pair, which both sides make alike', () => {
  const { seeds, keys, from, to, mark } = vectors.pair
  const between = [fromHex(from), fromHex(to)] as const
  for (const side of [0, 1]) {
    expect(toHex(markOf({ seed: seeds[side], peer: keys[1 - side] } as any, between))).toBe(mark)
  }
  const own = bySodium(32, 'crypto_sign_ed25519_sk_to_curve25519', fromHex(seeds[0] + keys[0]))
  const other = bySodium(32, 'crypto_sign_ed25519_pk_to_curve25519', fromHex(keys[1]))
  const shared = bySodium(32, 'crypto_scalarmult', own, other)
  expect(toHex(bySodium(16, 'crypto_generichash', concat(...between), shared))).toBe(mark)
})

test('version 1 of a request gives the link that it was made with', () => {
  const request = read('request-1')
  expect([isFileRequest(request), fragmentOf(request)]).toEqual([true, vectors.request.fragment])
})

test('version 1 of a device gives the keys of its pair', () => {
  const device = read('device-1')
  const { caller, inbox } = addressOfDevice(device)
  expect([isDevice(device), toHex(caller.publicKey), toHex(inbox)]).toEqual([
    true,
    ...vectors.pair.keys,
  ])
})

test('a record that is damaged, or of a later version, is not opened', () => {
  for (const change of [{ version: 2 }, { seed: '00' }, { id: '../'.repeat(11).slice(1) }]) {
    expect(isDevice({ ...read('device-1'), ...change })).toBe(false)
    expect(isFileRequest({ ...read('request-1'), ...change })).toBe(false)
  }
  expect([isDevice(null), isFileRequest('text')]).toEqual([false, false])
})
