/** What may stand between a terminal and a gateway, each on loopback and noting what it is asked. */
import { once } from 'node:events'
import fs from 'node:fs'
import http from 'node:http'
import https from 'node:https'
import net from 'node:net'

async function listening(server: net.Server) {
  const sockets = new Set<net.Socket>()
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = () => (server.close(), sockets.forEach((socket) => socket.destroy()))
  return { host: `127.0.0.1:${(server.address() as net.AddressInfo).port}`, close }
}

function splice(socket, port: number, first = '') {
  const upstream = net.connect(port, '127.0.0.1').on('error', () => socket.destroy())
  upstream.write(first)
  socket.on('close', () => upstream.destroy())
  socket
    .on('error', () => {})
    .pipe(upstream)
    .pipe(socket)
}

export const basic = (login: string) => `Basic ${Buffer.from(login).toString('base64')}`

/** An HTTP proxy that leads every tunnel to `port`, whatever host is asked for. */
export async function connectProxy(port: number, { login = '', status = 200 } = {}) {
  const asked: string[] = []
  const server = http.createServer().on('connect', (request, socket) => {
    asked.push(request.url)
    const known = !login || request.headers['proxy-authorization'] === basic(login)
    socket.write(`HTTP/1.1 ${known ? status : 407} -\r\n\r\n`)
    if (known && status === 200) splice(socket, port)
    else socket.end()
  })
  return { ...(await listening(server)), asked }
}

/** The same for SOCKS 5, with hosts by name. */
export async function socksProxy(port: number) {
  const asked: string[] = []
  const server = net.createServer((socket) =>
    socket.once('data', () => {
      socket.write(Buffer.of(5, 0))
      socket.once('data', (request) => {
        asked.push(`${request.subarray(5, -2)}:${request.readUInt16BE(request.length - 2)}`)
        socket.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0))
        splice(socket, port)
      })
    }),
  )
  return { ...(await listening(server)), asked }
}

interface Door {
  certificate?: { cert: string; key: string }
  login?: string
  /** Where to redirect to. The request's path is added. */
  redirect?: string
}

/** A web server in front of the gateway at `port`. */
export async function frontDoor(port: number, { certificate, login, redirect }: Door = {}) {
  const heard: http.IncomingHttpHeaders[] = []
  const server = certificate
    ? https.createServer({
        cert: fs.readFileSync(certificate.cert),
        key: fs.readFileSync(certificate.key),
      })
    : http.createServer()
  server.on('upgrade', ({ url, headers }, socket) => {
    heard.push(headers)
    if (redirect !== undefined) socket.end(`HTTP/1.1 308 -\r\nLocation: ${redirect}${url}\r\n\r\n`)
    else if (login && headers.authorization !== basic(login)) socket.end('HTTP/1.1 401 -\r\n\r\n')
    else {
      const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`)
      splice(socket, port, `GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`)
    }
  })
  const door = await listening(server)
  return { ...door, heard, url: `http${certificate ? 's' : ''}://${door.host}` }
}
