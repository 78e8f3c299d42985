import { beforeAll, describe, expect, test } from 'vitest'
import { connectProxy, frontDoor, socksProxy } from '../../../../support/front-doors.ts'
import { startGateway } from '../../../../support/gateway.ts'
import { makeCertificate } from '../../../../support/http.ts'
import { findProgram, freePort } from '../../../../support/process.ts'
import { useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
let open, guarded, certificate, trust

beforeAll(async () => {
  open = world.own(await startGateway(['--bootstrap', world.bootstrap]))
  guarded = world.own(await startGateway(['--bootstrap', world.bootstrap, '--token', 'sesame']))
  if (findProgram('openssl')) certificate = makeCertificate()
  trust = { NODE_EXTRA_CA_CERTS: certificate?.cert }
})

async function kept<T extends { close: () => unknown }>(starting: Promise<T>) {
  const started = await starting
  world.later(started.close)
  return started
}
const portOf = ({ host }) => Number(host.split(':')[1])
const lookup = (gateway: string, env = {}, ...flags: string[]) =>
  world.bare(['lookup', 'x', '--gateway', gateway, ...flags], { env }).exited
const failure = (pattern: RegExp) => ({ code: 1, stderr: expect.stringMatching(pattern) })

describe('a proxy @slow', () => {
  test('carries a transfer, with its own login', async () => {
    const proxy = await kept(connectProxy(open.port, { login: 'me:p@ss' }))
    const gateway = `http://localhost:${await freePort()}`
    const env = { http_proxy: `me:p%40ss@${proxy.host}` }
    const sender = await world.send(['--text', 'hello', '--gateway', gateway], { env })
    const received = await world.bare(['receive', sender.link], { env }).exited
    expect(received).toMatchObject({ code: 0, stdout: 'hello' })
    expect(proxy.asked).toEqual(Array(2).fill(new URL(gateway).host))
  })

  test('may speak SOCKS', async () => {
    const proxy = await kept(socksProxy(open.port))
    const host = `localhost:${await freePort()}`
    const { code } = await lookup(`http://${host}`, { ALL_PROXY: `socks5h://${proxy.host}` })
    expect([code, proxy.asked]).toEqual([0, [host]])
  })

  test.skipIf(!findProgram('openssl'))('tunnels HTTPS, whose certificate is checked', async () => {
    const door = await kept(frontDoor(open.port, { certificate }))
    const proxy = await kept(connectProxy(portOf(door)))
    const env = { HTTPS_PROXY: `http://localhost:${portOf(proxy)}`, ...trust }
    expect((await lookup(door.url, env)).code).toBe(0)
    expect(proxy.asked).toEqual([door.host])
    expect(await lookup(door.url.replace('.1:', '.2:'), env)).toMatchObject(failure(/another name/))
  })

  test('is passed by for NO_PROXY', async () => {
    const proxy = await kept(connectProxy(open.port))
    const { code } = await lookup(open.url, { HTTP_PROXY: proxy.host, NO_PROXY: 'a, 127.0.0.0/8' })
    expect([code, proxy.asked]).toEqual([0, []])
  })

  test('is passed by if it turns down a gateway on this machine', async () => {
    const proxy = await kept(connectProxy(open.port, { status: 403 }))
    expect((await lookup(open.url, { HTTP_PROXY: proxy.host })).code).toBe(0)
  })

  test('is named when it fails, and its password is not', async () => {
    const closed = await kept(connectProxy(open.port, { status: 403 }))
    const locked = await kept(connectProxy(open.port, { login: 'me:right' }))
    for (const [host, cause] of [
      [closed.host, /from HTTP_PROXY, answered 403.*NO_PROXY/],
      [locked.host, /wants another user name and password/],
      [`127.0.0.1:${await freePort()}`, /from HTTP_PROXY, failed: ECONNREFUSED/],
      ['127.0.0.1:port', /HTTP_PROXY must be an address/],
    ] as const) {
      const result = await lookup('http://gateway.invalid/', {
        HTTP_PROXY: `http://me:hunter2@${host}`,
      })
      expect(result).toMatchObject(failure(cause))
      expect(result.stderr).not.toContain('hunter2')
    }
  })
})

describe.skipIf(!findProgram('openssl'))('a gateway’s front door @slow', () => {
  test('with a self-signed certificate names it, and the remedy works', async () => {
    const door = await kept(frontDoor(open.port, { certificate }))
    expect(await lookup(door.url)).toMatchObject(
      failure(new RegExp(`certificate of ${door.host} is self-signed.*NODE_EXTRA_CA_CERTS`)),
    )
    expect((await lookup(door.url, trust)).code).toBe(0)
    expect(await lookup(open.url.replace('http', 'https'))).toMatchObject(
      failure(/does not speak HTTPS/),
    )
  })

  test('may redirect to HTTPS on its own host, which gets the login and the token', async () => {
    const secure = await kept(frontDoor(guarded.port, { certificate, login: 'me:pw' }))
    const plain = await kept(frontDoor(0, { redirect: secure.url }))
    const result = await lookup(`http://me:pw@${plain.host}`, trust, '--token', 'sesame')
    expect(result.code, result.stderr).toBe(0)
  })

  test('may redirect to another host, which gets neither', async () => {
    for (const [gateway, outcome] of [
      [open, { code: 0 }],
      [guarded, failure(/leads to https:\/\/localhost:\d+, which wants credentials/)],
    ]) {
      const other = await kept(frontDoor(gateway.port, { certificate }))
      const first = await kept(frontDoor(0, { redirect: `https://localhost:${portOf(other)}` }))
      const result = await lookup(`http://me:pw@${first.host}`, trust, '--token', 'sesame')
      expect(result).toMatchObject(outcome)
      expect(other.heard[0]['sec-websocket-protocol']).toBe('hyperferry')
      expect(other.heard[0].authorization).toBeUndefined()
    }
  })

  test('may not redirect to plain HTTP, or for ever', async () => {
    const plain = await kept(frontDoor(open.port))
    const secure = await kept(frontDoor(0, { certificate, redirect: plain.url }))
    expect(await lookup(secure.url, trust)).toMatchObject(failure(/which is not encrypted/))
    expect(plain.heard).toEqual([])
    const circle = await kept(frontDoor(0, { redirect: '' }))
    expect(await lookup(circle.url)).toMatchObject(failure(/redirects more than 5 times/))
  })

  test('gets its login from --gateway or a link, and nothing shows that', async () => {
    const door = await kept(frontDoor(open.port, { login: 'me:hunter/2' }))
    const login = (address: string) => address.replace('//', '//me:hunter%2F2@')
    const sender = await world.send(['--text', 'hello', '--gateway', login(door.url)])
    expect(sender.link.split('#')[0]).toBe(`${door.url}/`)
    const without = await world.bare(['receive', sender.link]).exited
    expect(without).toMatchObject(failure(/asks for a user name and password.*user:password@/))
    const received = await world.bare([login(sender.link)]).exited
    expect(received).toMatchObject({ code: 0, stdout: 'hello' })
    const wrong = await lookup(`http://me:hunter3@${door.host}`)
    expect(wrong).toMatchObject(failure(/those given were refused/))
    const unescaped = await lookup(`http://me:hunter/2@${door.host}`)
    expect(unescaped).toMatchObject(failure(/is invalid/))
    const said = [received, wrong, unescaped].map(({ stderr }) => stderr).join()
    expect(sender.output() + said).not.toContain('hunter')
  })
})
