import { expect, test } from 'vitest'
import { openControl } from '../../../../shared/relay/control.ts'
import { Wire } from '../../../../shared/relay/wire.ts'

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
