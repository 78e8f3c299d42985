import { createHash, createHmac } from 'node:crypto'
import { describe, expect, it } from 'vitest'
import { fromHex, toHex, utf8 } from '../../../../shared/bytes.ts'
import { generator, multiply, Party } from '../../../../shared/private/cpace.ts'

// From appendix B.3 (ristretto255, SHA-512) of "CPace, a balanced composable PAKE",
// draft-irtf-cfrg-cpace-21, by the IRTF's Crypto Forum Research Group. The names are the draft's.
const RUN = {
  PRS: utf8('Password'),
  CI: utf8('\x0bA_initiator\x0bB_responder'),
  ADa: utf8('ADa'),
  ADb: utf8('ADb'),
  sid: fromHex('7e4b4791d6a8ef019b936c79fb7f2c57'),
  g: fromHex('222b6b195fe84b1652badb6f6a3ae3d24341e7306967f0b8115b40d5698c7e56'),
  ya: fromHex('da3d23700a9e5699258aef94dc060dfda5ebb61f02a5ea77fad53f4ff0976d08'),
  Ya: fromHex('d6bac480f2c386c394efc7c47adb9925dcd2630b64f240c50f8d0eec482b9157'),
  yb: fromHex('d2316b454718c35362d83d69df6320f38578ed5984651435e2949762d900b80d'),
  Yb: fromHex('3ea7e0b19560d7c0b0f5734f63b955286dfa8232b5ebe63324e2d9e7433f7258'),
  K: fromHex('80b69a8a76457ab6a4d7f887a4bf6b55a2f80ac19c333f917a05fc9887c8b40f'),
  ISK: fromHex(
    'b69effbf61b51d56401c0f65601abe428de8206feaaf0e32198896dcae7b35cd2b38950a39dfd5d4a79164614c2984f7daa460b588c1e80c3fa2068af7900447',
  ),
}
const POINTS = {
  s: fromHex('7cd0e075fa7955ba52c02759a6c90dbbfc10e6d40aea8d283e407d88cf538a05'),
  X: fromHex('2c3c6b8c4f3800e7aef6864025b4ed79bd599117e427c41bd47d93d654b4a51c'),
  product: fromHex('7c13645fe790a468f62c39beb7388e541d8405d1ade69d1778c5fe3e7f6b600e'),
  invalid: fromHex('2b3c6b8c4f3800e7aef6864025b4ed79bd599117e427c41bd47d93d654b4a51c'),
  neutral: new Uint8Array(32),
}

describe('CPace against the draft’s vectors', () => {
  const context = { password: RUN.PRS, channel: RUN.CI, session: RUN.sid }
  const [a, b] = [new Party(context, RUN.ADa, RUN.ya), new Party(context, RUN.ADb, RUN.yb)]
  const results = [a.finish('initiator', b.own), b.finish('responder', a.own)]

  it('derives the generator, both shares and the session key', () => {
    expect(generator(context).toBytes()).toEqual(RUN.g)
    expect([a.own.share, b.own.share]).toEqual([RUN.Ya, RUN.Yb])
    expect([multiply(RUN.ya, RUN.Yb), multiply(RUN.yb, RUN.Ya)]).toEqual([RUN.K, RUN.K])
    expect(results.map(({ key }) => key)).toEqual([RUN.ISK, RUN.ISK])
  })

  // The draft gives the formula for the tags, and no numbers.
  it('confirms the key with the tags that node:crypto computes', () => {
    const macKey = createHash('sha512').update('CPaceMac').update(RUN.sid).update(RUN.ISK).digest()
    const tag = (share, data) =>
      createHmac('sha512', macKey)
        .update(Uint8Array.of(share.length, ...share, data.length, ...data))
        .digest('hex')
    for (const { initiatorTag, responderTag } of results) {
      expect(toHex(initiatorTag)).toBe(tag(RUN.Ya, RUN.ADa))
      expect(toHex(responderTag)).toBe(tag(RUN.Yb, RUN.ADb))
    }
  })

  it('multiplies the valid point, and refuses the invalid ones', () => {
    const { s, X, product, invalid, neutral } = POINTS
    expect([X, invalid, neutral].map((point) => multiply(s, point))).toEqual([product, null, null])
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
