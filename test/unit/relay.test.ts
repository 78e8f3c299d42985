import c from 'compact-encoding'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { dhtSettings } from '../../gateway/network/dht.ts'
import { publicOnly } from '../../gateway/network/guard.ts'
import { Quota, Spool } from '../../gateway/spool.ts'
import { gatewayBase, relayUrl } from '../../shared/relay/address.ts'
import { openControl } from '../../shared/relay/control.ts'
import { Framer } from '../../shared/relay/frames.ts'
import { Wire } from '../../shared/relay/wire.ts'
import { tempFolder } from '../support/process.ts'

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

test('the second channel keeps its wire format', () => {
  const frames: string[] = []
  const control = openControl(new Wire((frame) => frames.push(hex(frame)), expect.unreachable).mux)
  const [publicKey, signature] = [new Uint8Array(32).fill(0xaa), new Uint8Array(64).fill(0xbb)]
  const record = { publicKey, seq: 7, value: Uint8Array.of(0xcc), signature }
  const recordHex = `${hex(publicKey)}0701cc${hex(signature)}`
  control.hello.send({ kind: 'public' })
  control.credit.send({ stream: 5, bytes: 0x20000 })
  control.delivered.send({ stream: 5, ok: true })
  control.failed.send({ id: 6, error: 'usage' })
  control.getRecord.send({ id: 6, publicKey })
  control.putRecord.send({ id: 6, record })
  control.answer.send({ id: 6, error: '', records: [record] })
  control.limits.send({ frameBytes: 2 ** 21 })
  expect(frames).toEqual([
    `00010112${hex(Buffer.from('hyperferry/relay/1'))}00`,
    '010002',
    '010105fe00000200',
    '01020501',
    '010306057573616765',
    `010406${hex(publicKey)}`,
    `010506${recordHex}`,
    `0106060001${recordHex}`,
    '0107fe00002000',
  ])
})

test('an error of any class in a handler is a fault of its wire, not of the process', () => {
  const faults: Error[] = []
  const near = new Wire((frame) => queueMicrotask(() => far.receive(frame)), expect.unreachable)
  const far = new Wire(
    () => {},
    (error) => faults.push(error),
  )
  openControl(far.mux).hello.onmessage = () => (undefined as any).missing
  openControl(near.mux).hello.send({ kind: 'local' })
  return expect.poll(() => faults).toEqual([expect.any(TypeError)])
})

test.each([
  ['http://host:8080', 'ws://host:8080/relay'],
  ['https://host/a/b', 'wss://host/a/b/relay'],
  ['https://host/a/index.html?x=1#secret', 'wss://host/a/relay'],
  ['wss://host/a/relay', 'wss://host/a/relay'],
  ['https://host/relay/', 'wss://host/relay/relay'],
])('the relay of %s is at %s', (page, relay) => {
  expect(relayUrl(gatewayBase(page))).toBe(relay)
})

test.each(['', 'host:8080', 'ftp://host/', 'javascript:1'])('%j is no gateway', (address) => {
  expect(() => gatewayBase(address)).toThrow('http://')
})

test('only a network of loopback nodes binds to loopback', () => {
  const settings = (kind: 'private' | 'public', ...bootstrap: string[]) =>
    dhtSettings({ kind, bootstrap })
  expect(dhtSettings({ kind: 'local' })).toEqual({ bootstrap: [], host: '127.0.0.1' })
  expect(settings('private', 'localhost:1')).toEqual({
    bootstrap: ['127.0.0.1:1'],
    host: '127.0.0.1',
  })
  expect(settings('private', '127.0.0.1:1', '127.0.0.1.example:1').host).toBe('0.0.0.0')
  expect(settings('public', '127.0.0.1:1')).toEqual({
    bootstrap: [...Array(3).fill(expect.stringContaining('hyperdht.org')), '127.0.0.1:1'],
    host: '0.0.0.0',
  })
})

test('the filter for the public network passes no special address unasked', () => {
  const passes = publicOnly(['10.0.0.1:7'], ['172.18.0.0/16'])
  const special =
    '0.0.0.0 10.0.0.1 100.64.0.1 127.0.0.2 169.254.0.1 172.17.0.1 192.168.0.1 224.0.0.1 255.255.255.255 ::1 ::ffff:10.0.0.1 fd00::1 name'
  expect(special.split(' ').filter((host) => passes(host, 8))).toEqual([])
  expect([passes('11.0.0.1', 8), passes('10.0.0.1', 7), passes('172.18.3.4', 8)]).not.toContain(
    false,
  )
})
