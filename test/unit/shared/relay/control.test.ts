import { expect, test } from 'vitest'
import { openControl } from '../../../../shared/relay/control.ts'
import { Wire } from '../../../../shared/relay/wire.ts'

const hex = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex')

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
  control.nearby.send({ topic: publicKey, keys: [publicKey] })
  control.knock.send({ alias: 5, noise: Uint8Array.of(0xcc) })
  control.knocked.send({ alias: 5, handshakeId: 6 })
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
    `0109${hex(publicKey)}01${hex(publicKey)}`,
    '010a0501cc',
    '010b0506',
  ])
})
