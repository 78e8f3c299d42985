import fs from 'node:fs'
import { expect, test } from 'vitest'
import { PartialFolder } from '../../../../../gateway/terminal/disk/saving/partial-folder.ts'
import { Allowance } from '../../../../../gateway/terminal/inbox/allowance.ts'
import { tempFolder } from '../../../../support/process.ts'

const [A, B] = ['a', 'b'].map((digit) => digit.repeat(32))
const file = (size: number | null) => [
  { kind: 'file' as const, path: ['f'], size, mtime: 0, executable: false },
]

/** An allowance of 100 bytes, after transfer A has failed and left some of its 80. */
function afterFailure(left: number, maxFiles = Infinity) {
  const folder = tempFolder()
  const allowance = new Allowance(folder, 100, maxFiles)
  const grant = allowance.grant(A, file(80), 0)
  const partial = new PartialFolder(folder, A)
  fs.mkdirSync(partial.path)
  if (left > 0) fs.writeFileSync(partial.fileOf(0), Buffer.alloc(left))
  grant.end(false)
  return { allowance, remove: () => fs.rmSync(partial.path, { recursive: true }) }
}

test('what a failed transfer has left counts until it is deleted', () => {
  const { allowance, remove } = afterFailure(60)
  expect(allowance.check(B, file(40), 0).bytes).toBe(40)
  expect(() => allowance.check(B, file(41), 0)).toThrow('unfinished transfers')
  remove()
  expect(allowance.check(B, file(100), 0).bytes).toBe(100)
})

test('a transfer that goes on is counted once', () => {
  const { allowance, remove } = afterFailure(60)
  const grant = allowance.grant(A, file(80), 50)
  expect(allowance.check(B, file(20), 0).bytes).toBe(20)
  remove()
  grant.end(true)
  expect(allowance.account).toEqual({ spent: { bytes: 80, files: 1, folders: 0 }, unfinished: [] })
})

test('a stream that starts again does not hide what it has left', () => {
  const { allowance } = afterFailure(60)
  allowance.grant(A, file(null), 0)
  expect(() => allowance.check(B, file(41), 0)).toThrow('unfinished transfers')
})

test('a partial folder with nothing in it counts as a file', () => {
  expect(() => afterFailure(0, 1).allowance.check(B, file(0), 0)).toThrow('unfinished transfers')
})
