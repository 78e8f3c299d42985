/** Shelves for tests: a folder, a bucket of a real S3 server, and one in memory that can be made to fail. */
import { randomUUID } from 'node:crypto'
import { FerryError } from '../../shared/errors.ts'
import { findProgram, freePort, run, type Running } from './process.ts'

const S3_SERVER = findProgram('gofakes3')
export const hasS3 = S3_SERVER !== undefined

export interface TestBucket {
  server: Running
  port: number
  env: Record<string, string>
  /** The address of a shelf that nothing else uses. */
  address(): string
}

export async function startS3(): Promise<TestBucket> {
  const port = await freePort()
  const args = ['-backend', 'memory', '-initialbucket', 'ferry', '-host', `127.0.0.1:${port}`]
  const server = run(S3_SERVER!, args)
  await server.waitFor(/using port/, 'stderr')
  const env = {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${port}`,
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
  }
  return { server, port, env, address: () => `s3://ferry/tests/${randomUUID()}` }
}

export class MemoryShelf {
  records = new Map<string, { bytes: Uint8Array; version: string }>()
  parts = new Map<string, Map<string, Uint8Array>>()
  /** Bytes of parts that fit. */
  capacity = Infinity
  #versions = 0

  get used(): number {
    const all = [...this.parts.values()].flatMap((parts) => [...parts.values()])
    return all.reduce((sum, part) => sum + part.length, 0)
  }

  async readRecord(id) {
    return this.records.get(id) ?? null
  }

  async writeRecord(id, bytes, expected) {
    if ((this.records.get(id)?.version ?? null) !== expected) return null
    const version = String(++this.#versions)
    this.records.set(id, { bytes: new Uint8Array(bytes), version })
    return version
  }

  async deleteRecord(id) {
    this.records.delete(id)
  }

  async listRecords() {
    return new Map([...this.records].map(([id, { version }]) => [id, version]))
  }

  async writePart(id, name, bytes) {
    if (this.used + bytes.length > this.capacity) throw new FerryError('keeper-full')
    this.parts.set(id, (this.parts.get(id) ?? new Map()).set(name, new Uint8Array(bytes)))
  }

  async readPart(id, name, offset, into) {
    const bytes = this.parts
      .get(id)
      ?.get(name)
      ?.subarray(offset, offset + into.length)
    if (bytes?.length !== into.length) return null
    into.set(bytes)
    return into
  }

  async listParts(id) {
    return new Map([...(this.parts.get(id) ?? [])].map(([name, bytes]) => [name, bytes.length]))
  }

  async deleteParts(id, names) {
    for (const name of names) this.parts.get(id)?.delete(name)
  }

  async freeBytes() {
    return Infinity
  }
}

/** The same shelf, with each call passed through `around(name, args, call)`. */
export function intercepted(shelf, around: (name: string, args: any[], call: () => any) => any) {
  return new Proxy(shelf, {
    get: (target, name: string) =>
      typeof target[name] === 'function'
        ? async (...args) => around(name, args, () => target[name](...args))
        : target[name],
  })
}
