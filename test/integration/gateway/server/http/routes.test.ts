import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { startGateway } from '../../../../support/gateway.ts'
import { request } from '../../../../support/http.ts'
import { ROOT } from '../../../../support/process.ts'

let gateway
const get = (path, headers = {}, method = 'GET') => request(gateway.url, { path, headers, method })

beforeAll(async () => {
  const args = [
    '--public-url',
    'https://example.org/ferry',
    '--trust-proxy',
    '--stun',
    'example.org',
  ]
  gateway = await startGateway(args, { env: { HYPERFERRY_METRICS_TOKEN: 'figures' } })
})
afterAll(() => gateway.stop())

test('the page is served whether or not a proxy strips the prefix', async () => {
  const [kept, stripped] = [await get('/ferry/?a=b'), await get('/')]
  expect(kept.status).toBe(200)
  expect(kept.headers['content-type']).toBe('text/html; charset=utf-8')
  expect(kept.text).toContain('<title>')
  expect(stripped.text).toBe(kept.text)
  expect((await get('/ferryman')).status).toBe(404)
})

test('a link whose # was escaped is led to the page, and to nowhere else', async () => {
  const invite = `${'a'.repeat(26)}-${'b'.repeat(24)}`
  for (const path of [
    `/ferry/%23${invite}`,
    `/%2523${invite}?utm=x`,
    `/%23${invite}//other.example`,
  ]) {
    const { status, headers } = await get(path)
    expect([status, headers.location, headers['cache-control']]).toEqual([
      303,
      `/ferry/?exposed#${invite}`,
      'no-store',
    ])
  }
  expect((await get('/%23top')).status).toBe(404)
})

test('the page carries the notices of its packages, its worker’s too', async () => {
  const { text } = await get('/licences.txt')
  for (const name of ['svelte', '@noble/curves', '@hyperswarm/secret-stream']) {
    expect(text).toMatch(new RegExp(`===== ${name} [\\d.]+ \\(.+\\)\\s+[^=]{200}`))
  }
})

test('the bare prefix gains its slash and keeps its query', async () => {
  expect(await get('/ferry?a=b')).toMatchObject({
    status: 308,
    headers: { location: '/ferry/?a=b' },
  })
})

test('hashed assets are immutable, and compressed as the visitor allows', async () => {
  const name = readdirSync(join(ROOT, 'dist/web/assets')).find((file) => file.endsWith('.js.br'))
  const asset = (encodings) => get(`/assets/${name.slice(0, -3)}`, { 'accept-encoding': encodings })
  const [plain, br, gzip] = await Promise.all(['', 'gzip, br', 'br;q=0, gzip;q=0.5'].map(asset))

  expect(plain.headers['content-encoding']).toBeUndefined()
  expect(brotliDecompressSync(br.bytes).toString()).toBe(plain.text)
  expect(gunzipSync(gzip.bytes).toString()).toBe(plain.text)
  expect(gzip.headers['content-encoding']).toBe('gzip')
  expect(br.headers).toMatchObject({
    'cache-control': 'public, max-age=31536000, immutable',
    'content-encoding': 'br',
    'content-type': 'text/javascript; charset=utf-8',
    vary: 'Accept-Encoding',
  })
  expect((await get('/assets/gone.js')).headers['cache-control']).toBe('no-store')
})

test.each(['/', '/sw.js'])('%s is revalidated each time', async (path) => {
  const { headers } = await get(path)
  expect(headers['cache-control']).toBe('no-cache')
  expect(await get(path, { 'if-none-match': headers.etag })).toMatchObject({
    status: 304,
    text: '',
  })
  expect((await get(path, { 'if-none-match': '"older"' })).status).toBe(200)
})

test.each(['/', '/missing'])('%s has a strict policy and the usual headers', async (path) => {
  const { headers } = await get(path)
  const sources = headers['content-security-policy']
    .split('; ')
    .flatMap((rule) => rule.split(' ').slice(1))
  expect(new Set(sources)).toEqual(
    new Set(["'none'", "'self'", "'wasm-unsafe-eval'", 'blob:', 'data:']),
  )
  expect(headers['content-security-policy']).toContain("script-src 'self' 'wasm-unsafe-eval';")
  expect(headers).toMatchObject({
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'x-frame-options': 'DENY',
  })
  expect(headers['strict-transport-security']).toBeUndefined()
  const secure = await get(path, { 'x-forwarded-proto': 'https' })
  expect(secure.headers['strict-transport-security']).toContain('max-age=')
})

test.each([
  '/../hyperferry.js',
  '/assets/../../hyperferry.js',
  '/%2e%2e/hyperferry.js',
  '/%',
  '//',
  '/a%00',
])('%s finds nothing', async (path) => expect((await get(path)).status).toBe(404))

test('only GET and HEAD are served', async () => {
  expect((await get('/', {}, 'POST')).status).toBe(405)
  expect(await get('/', {}, 'HEAD')).toMatchObject({ status: 200, text: '' })
})

test('an upgrade anywhere but the relay is turned away', async () => {
  expect((await get('/other', { connection: 'upgrade', upgrade: 'websocket' })).status).toBe(404)
})

test.each([
  ['/healthz', 200, { status: 'ok' }],
  ['/readyz', 200, { status: 'ready', network: 'local' }],
  [
    '/relay',
    426,
    { code: 'websocket-blocked', message: expect.stringContaining('Upgrade header') },
  ],
])('%s answers a page on any host', async (path, status, body) => {
  const reply = await get(`/ferry${path}`)
  expect(reply).toMatchObject({ status, headers: { 'access-control-allow-origin': '*' } })
  expect(JSON.parse(reply.text)).toEqual(body)
})

test('the page is told its public address, and the STUN server', async () => {
  expect(JSON.parse((await get('/config.json')).text)).toEqual({
    servedByGateway: true,
    publicUrl: 'https://example.org/ferry/',
    stun: 'stun:example.org:3478',
  })
})

test('metrics need their token', async () => {
  expect((await get('/metrics')).status).toBe(401)
  expect((await get('/metrics', { authorization: 'Bearer figure' })).status).toBe(401)
  const { text } = await get('/metrics', { authorization: 'Bearer figures' })
  expect(text).toContain('# TYPE hyperferry_lookups_total counter\nhyperferry_lookups_total 0\n')
  expect(text).toContain('\nhyperferry_ready 1\n')
})
