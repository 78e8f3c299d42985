import { expect } from '@playwright/test'
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import sodium from 'sodium-native'
import { parseInvite } from '../../../../shared/invite/invite.ts'
import { KIB } from '../../../../shared/limits.ts'
import { noiseFile } from '../../../support/files.ts'
import { unmask, type Link } from '../../../support/link.ts'
import { tempFolder } from '../../../support/process.ts'
import { accept, enter, expectSame, share, test } from '../../../support/tabs.ts'

const NAME = 'merger-plans-confidential.bin'

const heard = (link: Link) => Buffer.concat(link.recording.map(unmask))

/** Whether `needle` is there as it is, or in one of the usual spellings. */
function holds(haystack: Buffer, needle: Uint8Array | string): boolean {
  const bytes = Buffer.from(needle)
  const spellings = (['hex', 'base64url', 'base64'] as const).map((as) => bytes.toString(as))
  return [bytes, ...spellings].some((form) => haystack.includes(form))
}

/** Keys are made inside the page, so try any 32 bytes as the seed of a public key that was sent. */
function secretKeysIn(haystack: Buffer): number {
  const seeds = new Set<string>()
  for (let at = 0; at + 32 <= haystack.length; at++) {
    const seed = haystack.toString('latin1', at, at + 32)
    if (!/^[\s -~]+$/.test(seed)) seeds.add(seed)
  }
  return [...seeds].filter((seed) => haystack.includes(publicKeyOf(Buffer.from(seed, 'latin1'))))
    .length
}

function publicKeyOf(seed: Buffer): Buffer {
  const publicKey = Buffer.alloc(32)
  sodium.crypto_sign_seed_keypair(publicKey, Buffer.alloc(64), seed)
  return publicKey
}

test('the gateway is sent nothing that is private', async ({ tab, link }) => {
  const tap = await link(undefined, { record: true })
  const file = noiseFile(2 * KIB, join(tempFolder(), NAME))
  const secrets: Record<string, Uint8Array | string> = {
    name: NAME.slice(0, 12),
    content: readFileSync(file).subarray(1000, 1024),
  }
  for (const by of ['link', 'code']) {
    const { hash, code } = await share(await tab(tap.url), file)
    const receiver = await tab(tap.url + (by === 'link' ? hash : ''))
    if (by === 'code') await enter(receiver, code)
    await expectSame(await accept(receiver), file)

    secrets[`${by}: fragment`] = hash.slice(1).split('-')[0]
    secrets[`${by}: link secret`] = (parseInvite(hash) as { secret: Uint8Array }).secret
    for (const glue of ['-', ' ', '']) {
      secrets[`${by}: password with "${glue}"`] = code.split('-').slice(2).join(glue)
    }
  }
  const all = heard(tap)
  expect(tap.bytes.up).toBeGreaterThan(4 * KIB)
  expect(Object.keys(secrets).filter((name) => holds(all, secrets[name]))).toEqual([])
  expect(secretKeysIn(all)).toBe(0)
})

test('the search finds what a page does send, by HTTP and by WebSocket', async ({ tab, link }) => {
  const tap = await link(undefined, { record: true })
  const page = await tab(`${tap.url}?${NAME}`)
  const topic = 'c0ffee'.repeat(10) + '1234'
  await enter(page, topic)

  const seed = randomBytes(32)
  await page.evaluate(
    async (bytes) => {
      const socket = new WebSocket(new URL('relay', location.href))
      await new Promise((resolve) => (socket.onopen = resolve))
      socket.send(new Uint8Array(bytes))
      socket.close()
      await new Promise((resolve) => (socket.onclose = resolve))
    },
    [...seed, ...publicKeyOf(seed)],
  )
  await expect.poll(() => holds(heard(tap), Buffer.from(topic, 'hex'))).toBe(true)
  expect(holds(heard(tap), NAME)).toBe(true)
  expect(secretKeysIn(heard(tap))).toBe(1)
})
