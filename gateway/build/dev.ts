// Serves the page with hot reload, in front of a gateway that restarts when its sources change.
// Arguments go to `serve`, except --port, which is the page's.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer as createProbe, type AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { createServer } from 'vite'
import './wasm.ts'

const flags = process.argv.slice(2)
const at = flags.indexOf('--port')
const pagePort = at < 0 ? 5173 : Number(flags.splice(at, 2)[1])

const probe = createProbe().listen(0, '127.0.0.1')
await once(probe, 'listening')
const { port } = probe.address() as AddressInfo
await once(probe.close(), 'close')

const watch = [fileURLToPath(import.meta.resolve('tsx/cli')), 'watch', '--clear-screen=false']
const serve = ['gateway/main.ts', 'serve', ...flags, '--port', String(port)]
// The gateway's own address goes to stderr: the one to open is the page's.
const gateway = spawn(process.execPath, [...watch, ...serve], {
  stdio: ['ignore', 'pipe', 'inherit'],
})
gateway.stdout.on('data', (text: Buffer) => process.stderr.write(text))
const gatewayStarted = once(gateway.stdout, 'data')
process.on('exit', () => gateway.kill())
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit())

const routes = '^/(relay|healthz|readyz|config\\.json)(\\?|$)'
const page = await createServer({
  clearScreen: false,
  // Vite's scan does not follow workers, and a dependency that it finds late reloads the page.
  optimizeDeps: { entries: ['index.html', 'worker/main.ts'] },
  server: {
    host: '127.0.0.1',
    port: pagePort,
    proxy: { [routes]: { target: `http://127.0.0.1:${port}`, ws: true } },
  },
})
await Promise.all([page.listen(), gatewayStarted])
console.log(`The page, with hot reload, is at ${page.resolvedUrls?.local[0]}`)
