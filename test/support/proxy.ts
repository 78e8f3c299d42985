import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { makeCertificate, request } from './http.ts'
import { findProgram, freePort, ROOT, run, tempFolder, type Running } from './process.ts'

export const CADDY = findProgram('caddy')
export const NGINX = findProgram('openssl') && findProgram('nginx')

export interface Proxy extends Running {
  /** The page's address through the proxy. */
  url: string
  /** Makes a Node process trust the proxy's certificate. */
  env: { NODE_EXTRA_CA_CERTS: string }
}

type Upstream = { port: number }
type Edit = [from: string, to: string]

/** A shipped file with edits, each of which must find its place. */
function shipped(name: string, edits: Edit[]): string {
  return edits.reduce(
    (text, [from, to]) => {
      if (!text.includes(from)) throw new Error(`${name} no longer holds ${from}`)
      return text.replace(from, () => to)
    },
    readFileSync(join(ROOT, 'gateway/deploy', name), 'utf8'),
  )
}

async function whenProxying(running: Running, url: string, authority: string): Promise<Proxy> {
  while (running.child.exitCode === null) {
    try {
      await request(`${url}healthz`, { ca: readFileSync(authority) })
      return { ...running, url, env: { NODE_EXTRA_CA_CERTS: authority } }
    } catch {
      await sleep(50)
    }
  }
  throw new Error(`The proxy did not start:\n${running.output()}`)
}

/** Caddy with the shipped Caddyfile, kept to loopback and to an authority that it alone trusts. */
export async function startCaddy(gateways: Upstream[]): Promise<Proxy> {
  const folder = tempFolder()
  const contained = [
    'admin off',
    'local_certs',
    'skip_install_trust',
    'default_bind 127.0.0.1',
    'auto_https disable_redirects',
    'grace_period 1ms',
  ]
  const config = join(folder, 'Caddyfile')
  writeFileSync(config, shipped('Caddyfile', [['\n{\n', `\n{\n${contained.join('\n')}\n`]]))
  const env = {
    DOMAIN: `127.0.0.1:${await freePort()}`,
    GATEWAYS: gateways.map(({ port }) => `127.0.0.1:${port}`).join(' '),
    XDG_DATA_HOME: folder,
    XDG_CONFIG_HOME: folder,
  }
  const running = run(CADDY!, ['run', '--config', config], { env })
  const authority = join(folder, 'caddy/pki/authorities/local/root.crt')
  return whenProxying(running, `https://${env.DOMAIN}/`, authority)
}

export const STRIP_PREFIX: Edit = [
  'proxy_pass http://hyperferry;',
  'proxy_pass http://hyperferry/;',
]
export const DROP_UPGRADE: Edit = ['proxy_set_header Upgrade $http_upgrade;', '']

/** nginx with the shipped example, given this test's ports and certificate. */
export async function startNginx(gateways: Upstream[], edits: Edit[] = []): Promise<Proxy> {
  const { folder, cert, key } = makeCertificate()
  const address = `127.0.0.1:${await freePort()}`
  const servers = gateways.map(({ port }) => `server 127.0.0.1:${port} fail_timeout=2s;`)
  const site = shipped('nginx.conf', [
    ['server 127.0.0.1:8080 fail_timeout=2s;', servers.join('\n')],
    ['listen 443', `listen ${address}`],
    ['/etc/letsencrypt/live/example.org/fullchain.pem', cert],
    ['/etc/letsencrypt/live/example.org/privkey.pem', key],
    ...edits,
  ])
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${name};`,
  )
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http { access_log off; ${temporary.join(' ')}\n${site} }`,
  )
  const running = run(NGINX!, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'])
  return whenProxying(running, `https://${address}/ferry/`, cert)
}
