/** A shelf in an S3-compatible bucket. docs/keeper.md lists what it relies on. */
import { AwsV4Signer } from 'aws4fetch'
import { XMLParser } from 'fast-xml-parser'
import { backoff, sleep } from '../../../shared/async.ts'
import { FerryError } from '../../../shared/errors.ts'
import { errno } from '../../common/disk-errors.ts'
import { inParallel } from '../../common/flush.ts'
import { SettingError } from '../../common/settings.ts'
import { type Answer, exchange } from './exchange.ts'
import type { Shelf, Versioned } from './shelf.ts'

const TRIES = 5
/** Another write came first, is under way, or has deleted the object. */
const CONFLICTS = [404, 409, 412]
/** The words of several services for a bucket or a disk that is full. */
const FULL = /quota|storagefull|insufficient/i

/** Some services write an ETag's quotes as `&#34;`, which only `htmlEntities` reads. */
const xml = new XMLParser({
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name) => name === 'Contents',
})

interface Listed {
  Key: string
  ETag: string
  Size: string
}

interface Document {
  Error?: { Code?: string }
  ListBucketResult?: { Contents?: Listed[]; IsTruncated?: string; NextContinuationToken?: string }
}

/** The bucket has refused a request, or could not be reached. `code` is S3's, or the system's. */
export class BucketError extends Error {
  override readonly name = 'BucketError'
  readonly code: string

  constructor(code: string) {
    super(code)
    this.code = code
  }
}

export class S3Shelf implements Shelf {
  readonly #signing: Omit<ConstructorParameters<typeof AwsV4Signer>[0], 'url'>
  /** With a slash at the end of each, unless the prefix is empty. */
  readonly #bucketUrl: string
  readonly #prefix: string

  /** Takes `s3://BUCKET/PREFIX`, and the rest from the variables that AWS's own tools read. */
  constructor(address: string, env: NodeJS.ProcessEnv) {
    const [, bucket, prefix = ''] = /^s3:\/\/([\w.-]+)(?:\/([\w./-]*))?$/.exec(address) ?? []
    if (!bucket || prefix.split('/').some((name) => /^\.+$/.test(name))) {
      throw new SettingError('Give a bucket as s3://BUCKET/PREFIX, in letters, digits and . _ - /')
    }
    const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env
    if (!accessKeyId || !secretAccessKey) {
      throw new SettingError('A bucket needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.')
    }
    const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1'
    const sessionToken = env.AWS_SESSION_TOKEN || undefined
    this.#signing = {
      accessKeyId,
      secretAccessKey,
      sessionToken,
      region,
      service: 's3',
      cache: new Map(),
    }
    this.#bucketUrl = bucketUrl(bucket, region, env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL)
    this.#prefix = prefix.replace(/([^/]+)\/*|\//g, (_, name?: string) => (name ? `${name}/` : ''))
  }

  /** A service that ignores a write's condition would let two keepers give out one download. */
  async checkConditions(): Promise<void> {
    const key = `${this.#prefix}probes/${crypto.randomUUID()}`
    const first = await this.#put(key, Uint8Array.of(1), null)
    const second = first && (await this.#put(key, Uint8Array.of(2), first))
    const wrongly = second && [
      await this.#put(key, Uint8Array.of(3), null),
      await this.#put(key, Uint8Array.of(4), first),
    ]
    await this.#request('DELETE', key, [404])
    if (!wrongly || wrongly.some(Boolean)) {
      throw new SettingError(
        'This S3 service does not honour If-Match and If-None-Match on writes.',
      )
    }
  }

  async readRecord(id: string): Promise<Versioned | null> {
    const { status, etag, body } = await this.#request('GET', this.#record(id), [404])
    return status === 404 ? null : { bytes: body, version: etag }
  }

  writeRecord(id: string, bytes: Uint8Array, expected: string | null): Promise<string | null> {
    return this.#put(this.#record(id), bytes, expected)
  }

  async deleteRecord(id: string): Promise<void> {
    await this.#request('DELETE', this.#record(id), [404])
  }

  listRecords(): Promise<Map<string, string>> {
    return this.#list(this.#record(''), ({ ETag }) => ETag)
  }

  async writePart(id: string, name: string, bytes: Uint8Array): Promise<void> {
    await this.#request('PUT', this.#part(id, name), [], {}, bytes)
  }

  async readPart(
    id: string,
    name: string,
    offset: number,
    { length }: Uint8Array,
  ): Promise<Uint8Array | null> {
    const range = `bytes=${offset}-${offset + length - 1}`
    const { status, body } = await this.#request('GET', this.#part(id, name), [404, 416], { range })
    const bytes = status === 200 ? body.subarray(offset, offset + length) : body
    return status < 300 && bytes.length === length ? bytes : null
  }

  listParts(id: string): Promise<Map<string, number>> {
    return this.#list(this.#part(id, ''), ({ Size }) => Number(Size))
  }

  deleteParts(id: string, names: string[]): Promise<void> {
    return inParallel(names, async (name) => {
      await this.#request('DELETE', this.#part(id, name), [404])
    })
  }

  freeBytes(): Promise<number> {
    return Promise.resolve(Infinity)
  }

  #record(id: string): string {
    return `${this.#prefix}records/${id}`
  }

  #part(id: string, name: string): string {
    return `${this.#prefix}parts/${id}/${name}`
  }

  async #put(key: string, bytes: Uint8Array, expected: string | null): Promise<string | null> {
    const condition: Record<string, string> =
      expected === null ? { 'if-none-match': '*' } : { 'if-match': expected }
    const { status, etag } = await this.#request('PUT', key, CONFLICTS, condition, bytes)
    return status < 300 ? etag : null
  }

  /** A page may be short, or empty, and still not be the last. */
  async #list<T>(prefix: string, valueOf: (object: Listed) => T): Promise<Map<string, T>> {
    const found = new Map<string, T>()
    const query = new URLSearchParams({ 'list-type': '2', prefix })
    for (;;) {
      const { body } = await this.#request('GET', `?${query.toString()}`, [])
      const page = parse(body).ListBucketResult
      const next = page?.NextContinuationToken
      if (page?.IsTruncated !== 'false' && !next) throw new BucketError('MalformedListing')
      for (const object of page.Contents ?? [])
        found.set(object.Key.slice(prefix.length), valueOf(object))
      if (page.IsTruncated === 'false') return found
      query.set('continuation-token', next!)
    }
  }

  /** Tries again after a fault of the network or the service. Rejects unless it is a success or `allowed`. */
  async #request(
    method: string,
    key: string,
    allowed: number[],
    headers: Record<string, string> = {},
    sent?: Uint8Array,
  ): Promise<Answer> {
    for (let tries = 1; ; tries++) {
      const answer = await this.#once(method, key, headers, sent).catch((error: Error) => error)
      const status = answer instanceof Error ? 500 : answer.status
      const code = answer instanceof Error ? causeOf(answer) : status < 300 ? '' : codeOf(answer)
      const expected = status < 300 || (allowed.includes(status) && code !== 'NoSuchBucket')
      if (expected) return answer as Answer
      if (status === 507 || FULL.test(code)) throw new FerryError('keeper-full')
      const passing = status >= 500 || status === 429 || code === 'RequestTimeout'
      if (!passing || tries === TRIES) throw new BucketError(code)
      await sleep(backoff(tries, 50, 2000))
    }
  }

  async #once(
    method: string,
    key: string,
    headers: Record<string, string>,
    sent: Uint8Array | undefined,
  ): Promise<Answer> {
    const signer = new AwsV4Signer({
      ...this.#signing,
      url: this.#bucketUrl + key,
      method,
      headers,
    })
    const signed = await signer.sign()
    return exchange(signed.url, method, Object.fromEntries(signed.headers), sent)
  }
}

/** Other services are addressed by path. So is a bucket with a dot, which AWS's certificate does not cover. */
function bucketUrl(bucket: string, region: string, endpoint: string | undefined): string {
  const amazon = `s3.${region}.amazonaws.com`
  if (!endpoint)
    return bucket.includes('.') ? `https://${amazon}/${bucket}/` : `https://${bucket}.${amazon}/`
  if (!/^https?:\/\//.test(endpoint) || !URL.canParse(endpoint)) {
    throw new SettingError('AWS_ENDPOINT_URL must be an address such as https://s3.example.org.')
  }
  return `${endpoint.replace(/\/+$/, '')}/${bucket}/`
}

function parse(body: Uint8Array): Document {
  try {
    return xml.parse(new TextDecoder().decode(body), true) as Document
  } catch {
    return {}
  }
}

function codeOf({ status, body }: Answer): string {
  return /^\w{1,64}$/.exec(String(parse(body).Error?.Code ?? ''))?.[0] ?? `HTTP ${status}`
}

function causeOf(error: Error): string {
  return errno(error) ?? error.name
}
