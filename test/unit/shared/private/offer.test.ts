import { expect, test } from 'vitest'
import {
  offerIdOf,
  offerKey,
  pageOf,
  prepareOffer,
  readOffer,
} from '../../../../shared/private/offer.ts'
import { type Entry, modeOf } from '../../../../shared/transfer/source.ts'

const plain: Entry = { kind: 'file', path: ['a'], size: 1, mtime: 0, executable: false }
const full: Entry = { ...plain, mode: 0o600, earlyTime: -5 }

function read(attributes) {
  const secret = new Uint8Array(16)
  const nextPage = () => ({ entries: [plain], attributes })
  return readOffer(nextPage, 1, {
    secret,
    offerId: offerIdOf(secret, prepareOffer([plain]).digest),
  })
}

test('a mode and an early time arrive, and leave the offer’s id as it was', async () => {
  expect(offerKey([full])).toBe(offerKey([plain]))
  expect(await read(pageOf([full]).attributes)).toEqual([full])
  expect(pageOf([plain])).toEqual({ entries: [plain] })
})

test('a mode makes no file set-id, or executable unseen', async () => {
  const [entry] = await read([{ mode: 0o6777, before1970: null }])
  expect([modeOf(entry), modeOf({ ...entry, executable: true })]).toEqual([0o666, 0o777])
})

test.for([[[]], [[{ mode: null, before1970: 9e15 }]]])(
  'attributes of %j are refused',
  async ([it]) => {
    await expect(read(it)).rejects.toMatchObject({ code: 'bad-peer' })
  },
)
