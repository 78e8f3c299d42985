import c from 'compact-encoding'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Framer } from '../../../../shared/relay/frames.ts'

const SEEDED = { seed: 1, numRuns: 100 }
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')

test('frames come out whole however their bytes are cut', () => {
  const bodies = fc.array(fc.uint8Array({ minLength: 17, maxLength: 300, size: 'max' }))
  const cuts = fc.array(fc.oneof(fc.nat(3), fc.nat(700)), { size: 'medium' })
  const property = fc.property(bodies, cuts, (bodies, cuts) => {
    const frames = bodies.map((body) => Buffer.concat([c.encode(c.uint24, body.length), body]))
    const [framer, all, out] = [new Framer(), Buffer.concat(frames), [] as Uint8Array[]]
    let at = 0
    for (const cut of [...cuts, Infinity])
      framer.cut(all.subarray(at, (at += cut)), (frame) => out.push(frame))
    expect(out.map(hex)).toEqual(frames.map(hex))
    expect(framer.midFrame).toBe(false)
  })
  fc.assert(property, SEEDED)
})
