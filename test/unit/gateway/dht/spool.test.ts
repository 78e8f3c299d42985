import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Quota, Spool } from '../../../../gateway/dht/spool.ts'
import { tempFolder } from '../../../support/process.ts'

const SEEDED = { seed: 1, numRuns: 100 }
const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')

describe('a spool', () => {
  const directory = tempFolder()
  const space = (memory: number, disk: number) => ({
    directory,
    memory: new Quota(memory),
    disk: new Quota(disk),
  })

  test('gives bytes back in order, through memory and disk, and its quotas with them', () => {
    const steps = fc.array(fc.oneof(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 40 })), {
      size: 'medium',
    })
    const property = fc.property(steps, fc.nat(2000), (steps, memory) => {
      const quotas = space(memory, Infinity)
      const [spool, put, got] = [new Spool(quotas), [] as Uint8Array[], [] as Uint8Array[]]
      for (const step of steps) {
        if (typeof step !== 'number') spool.push(step)
        if (typeof step !== 'number') put.push(...step)
        else {
          const taken = spool.take(step)
          expect(Buffer.concat(taken).length).toBeLessThanOrEqual(step)
          got.push(...taken)
        }
      }
      while (spool.size > 0) got.push(...spool.take(100))
      expect(hex(Buffer.concat(got))).toBe(hex(Buffer.concat(put)))
      expect([quotas.memory.used, quotas.disk.used]).toEqual([0, 0])
    })
    fc.assert(property, SEEDED)
  })

  test('refuses what is past its quota, or what the disk will not take', () => {
    const quotas = space(0, 10)
    const spool = new Spool(quotas)
    spool.push([new Uint8Array(10)])
    expect(() => spool.push([new Uint8Array(1)])).toThrow('no room')
    spool.clear()
    expect(quotas.disk.used).toBe(0)
    const nowhere = new Spool({ ...quotas, directory: import.meta.filename })
    expect(() => nowhere.push([new Uint8Array(1)])).toThrow('no room')
  })
})
