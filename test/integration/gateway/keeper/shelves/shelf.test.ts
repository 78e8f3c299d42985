import { createServer } from 'node:http'
import { once } from 'node:events'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { inParallel } from '../../../../../gateway/common/flush.ts'
import { openShelf } from '../../../../../gateway/keeper/shelves/open.ts'
import { tempFolder } from '../../../../support/process.ts'
import { hasS3, MemoryShelf, startS3 } from '../../../../support/shelves.ts'
import { noise } from '../../../../unit/shared/private/fixtures.ts'

let bucket
beforeAll(async () => void (bucket = hasS3 && (await startS3())))
afterAll(() => bucket && bucket.server.kill())

const twice = async (address, env = {}) => [
  (await openShelf(address, env)).shelf,
  (await openShelf(address, env)).shelf,
]
/** Each gives one shelf, as two keepers see it. */
const SHELVES = {
  'a folder': () => twice(tempFolder()),
  'a bucket': () => twice(bucket.address(), bucket.env),
  'the tests’ own shelf': async () => Array(2).fill(new MemoryShelf()),
}
const bytes = (...values) => Uint8Array.from(values)
const plain = (found) => found && [...found.bytes]

for (const [name, open] of Object.entries(SHELVES)) {
  describe.skipIf(name === 'a bucket' && !hasS3)(name, () => {
    test('replaces a record only from the version that was read', async () => {
      const [one, other] = await open()
      expect(await one.readRecord('a')).toBeNull()
      expect(await one.writeRecord('a', bytes(1), '"0"')).toBeNull()
      const first = await one.writeRecord('a', bytes(1), null)
      expect(await other.writeRecord('a', bytes(9), null)).toBeNull()
      const second = await other.writeRecord('a', bytes(2), first)
      expect(await one.writeRecord('a', bytes(9), first)).toBeNull()
      const found = await one.readRecord('a')
      expect([plain(found), found.version]).toEqual([[2], second])
      expect((await other.listRecords()).get('a')).toBe(second)
      await one.deleteRecord('a')
      await one.deleteRecord('a')
      expect(await other.readRecord('a')).toBeNull()
      expect(await other.writeRecord('a', bytes(9), second)).toBeNull()
    })

    test('loses no count when many race for one record', async () => {
      const shelves = await open()
      const addOne = async (shelf) => {
        for (;;) {
          const found = await shelf.readRecord('count')
          const next = bytes((found?.bytes[0] ?? 0) + 1)
          if (await shelf.writeRecord('count', next, found?.version ?? null)) return
        }
      }
      await Promise.all(Array.from({ length: 24 }, (_, n) => addOne(shelves[n % 2])))
      expect(plain(await shelves[0].readRecord('count'))).toEqual([24])
    })

    test('gives any range of a part, and nothing for one that is short or missing', async () => {
      const [one, other] = await open()
      const part = noise(300_000)
      await one.writePart('a', 'x', part)
      await one.writePart('ab', 'y', bytes(1))
      const read = (name, offset, length) =>
        other.readPart('a', name, offset, new Uint8Array(length))
      expect(Buffer.from(await read('x', 7, 299_993)).equals(part.subarray(7))).toBe(true)
      expect([
        await read('x', 299_999, 2),
        await read('x', 400_000, 1),
        await read('y', 0, 1),
      ]).toEqual([null, null, null])
      expect([...(await other.listParts('a'))]).toEqual([['x', 300_000]])
      await other.deleteParts('a', ['x', 'never'])
      expect([(await one.listParts('a')).size, (await one.listParts('ab')).size]).toEqual([0, 1])
    })

    test('lists more than a page of records and of parts @slow', async () => {
      const [shelf] = await open()
      const names = Array.from({ length: 1100 }, (_, n) => `n${n}`)
      await inParallel(names, async (id) => {
        await shelf.writeRecord(id, bytes(1), null)
        await shelf.writePart('a', id, bytes(1))
      })
      expect([...(await shelf.listRecords()).keys()]).toEqual(expect.arrayContaining(names))
      expect([...(await shelf.listParts('a')).keys()].sort()).toEqual(names.sort())
    })
  })
}

test('keepers that start together on a new folder agree on its key', async () => {
  const folder = tempFolder()
  const opened = await Promise.all([1, 2, 3, 4].map(() => openShelf(folder, {})))
  expect(new Set(opened.map(({ keys }) => String(keys.publicKey))).size).toBe(1)
})

test.each([
  ['s3://', {}, /s3:\/\/BUCKET\/PREFIX/],
  ['s3://b/../x', {}, /s3:\/\/BUCKET\/PREFIX/],
  ['https://b/x', {}, /s3:\/\/BUCKET\/PREFIX/],
  ['s3://b/x', {}, /AWS_ACCESS_KEY_ID/],
  [
    's3://b',
    { AWS_ACCESS_KEY_ID: 'a', AWS_SECRET_ACCESS_KEY: 'b', AWS_ENDPOINT_URL: 'host' },
    /AWS_ENDPOINT_URL/,
  ],
  ['/dev/null/x', {}, /cannot be kept in "\/dev\/null\/x" \(ENOTDIR\)/],
])('says what is wrong with the shelf %s', (address, env, message) =>
  expect(openShelf(address, env)).rejects.toThrow(message),
)

describe.skipIf(!hasS3)('a bucket that misbehaves', () => {
  /** In front of the real server. `meddle` may answer in its place, or change what it is asked. */
  async function behind(meddle) {
    const server = createServer(async (request, response) => {
      const chunks = []
      for await (const chunk of request) chunks.push(chunk)
      const headers: any = { ...request.headers }
      const pass = () =>
        fetch(bucket.env.AWS_ENDPOINT_URL + request.url, {
          ...{ method: request.method, headers },
          body: request.method === 'PUT' ? Buffer.concat(chunks) : undefined,
        })
      if (await meddle({ request, response, headers, pass })) return
      const answer = await pass()
      response.writeHead(answer.status, { etag: answer.headers.get('etag') ?? '' })
      response.end(Buffer.from(await answer.arrayBuffer()))
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
    const env = {
      ...bucket.env,
      AWS_ENDPOINT_URL: `http://127.0.0.1:${(server.address() as any).port}`,
    }
    return (await openShelf(bucket.address(), env)).shelf
  }
  const refuse = (response, status, code) =>
    response.writeHead(status).end(`<Error><Code>${code}</Code></Error>`)

  test('is tried again after a 503, or a dropped connection', async () => {
    let requests = 0
    const shelf = await behind(({ request, response }) => {
      const nth = ++requests % 3
      return nth === 1 ? refuse(response, 503, 'SlowDown') : nth === 2 && request.socket.destroy()
    })
    await shelf.writePart('a', 'x', bytes(1, 2))
    expect([...(await shelf.listParts('a'))]).toEqual([['x', 2]])
  })

  test('reports a conflict, and not a failure, for a 409 and for a write whose answer was lost', async () => {
    let fault
    const shelf = await behind(async ({ request, response, pass }) => {
      const now = request.method === 'PUT' && fault
      if (now) fault = undefined
      if (now === 'lost') await pass()
      return (
        now &&
        (now === 'lost'
          ? request.socket.destroy()
          : refuse(response, 409, 'ConditionalRequestConflict'))
      )
    })
    fault = 'busy'
    expect([await shelf.writeRecord('a', bytes(1), null), await shelf.readRecord('a')]).toEqual([
      null,
      null,
    ])
    fault = 'lost'
    expect([
      await shelf.writeRecord('a', bytes(1), null),
      plain(await shelf.readRecord('a')),
    ]).toEqual([null, [1]])
  })

  test('is refused if it ignores conditions, or does not exist', async () => {
    for (const header of ['if-match', 'if-none-match']) {
      await expect(behind(({ headers }) => void delete headers[header])).rejects.toThrow(
        /does not honour/,
      )
    }
    await expect(openShelf('s3://nowhere/x', bucket.env)).rejects.toThrow(/NoSuchBucket/)
  })

  test('is not taken for empty if its listing is cut short, and is taken for full if it says so', async () => {
    let armed = false
    const shelf = await behind(({ request, response }) => {
      if (!armed) return false
      if (request.method === 'PUT') return refuse(response, 403, 'QuotaExceeded')
      return response.end('<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>a')
    })
    armed = true
    await expect(shelf.listRecords()).rejects.toThrow('MalformedListing')
    await expect(shelf.writePart('a', 'x', bytes(1))).rejects.toMatchObject({ code: 'keeper-full' })
  })
})
