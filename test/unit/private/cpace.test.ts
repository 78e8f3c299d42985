import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { fromHex, toHex, utf8 } from '../../../shared/bytes.ts'
import { generator, multiply, Party } from '../../../shared/private/cpace.ts'

// The draft's testvectors.json is not ours to ship, so its path comes from outside.
const path = process.env.HYPERFERRY_CPACE_VECTORS

describe.skipIf(!path)('CPace against the draft’s vectors', () => {
  const load = () => JSON.parse(readFileSync(path, 'utf8'))

  it('derives the generator, both shares and the session key', () => {
    const vector = Object.fromEntries(
      Object.entries(load().G_Coffee25519).map(([name, hex]) => [name, fromHex(hex)]),
    )
    const context = { password: vector.PRS, channel: vector.CI, session: vector.sid }
    const a = new Party(context, vector.ADa, vector.ya)
    const b = new Party(context, vector.ADb, vector.yb)
    expect(generator(context).toBytes()).toEqual(vector.g)
    expect([a.own.share, b.own.share]).toEqual([vector.Ya, vector.Yb])
    expect(multiply(vector.ya, vector.Yb)).toEqual(vector.K)
    expect(a.finish('initiator', b.own).key).toEqual(vector.ISK_IR)
    expect(b.finish('responder', a.own).key).toEqual(vector.ISK_IR)
  })

  it('multiplies the valid point, and refuses the invalid ones', () => {
    const { Valid: valid, ...invalid } = load().G_Coffee25519_points
    const scalar = fromHex(valid.s)
    expect(multiply(scalar, fromHex(valid.X))).toEqual(fromHex(valid['G.scalar_mult_vfy(s,X)']))
    expect(Object.values(invalid).map((hex) => multiply(scalar, fromHex(hex)))).toEqual([
      null,
      null,
    ])
  })
})

describe('CPace', () => {
  const context = { password: utf8('p'), channel: utf8('c'), session: utf8('s') }
  function run(change = {}, heard = (own) => own) {
    const [a, b] = [new Party(context, utf8('a')), new Party({ ...context, ...change }, utf8('b'))]
    return [a.finish('initiator', b.own), b.finish('responder', heard(a.own))]
  }

  it('agrees on a fresh key, with a tag for each side', () => {
    const [a, b] = run()
    expect(a).toEqual(b)
    expect(toHex(a.initiatorTag)).not.toBe(toHex(a.responderTag))
    expect(run()[0].key).not.toEqual(a.key)
  })

  it.each(['password', 'channel', 'session'])('disagrees on another %s', (name) => {
    const [a, b] = run({ [name]: utf8('other') })
    expect(a.responderTag).not.toEqual(b.responderTag)
  })

  it('disagrees when the associated data was altered', () => {
    const [a, b] = run({}, (own) => ({ ...own, data: utf8('x') }))
    expect(a.responderTag).not.toEqual(b.responderTag)
  })
})
