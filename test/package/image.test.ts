import { cpSync, existsSync, readFileSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { expect, test } from 'vitest'
import { expectPage, freshCheckout, NEWCOMER, succeed } from '../support/checkout.ts'
import { whenServing } from '../support/gateway.ts'
import { handOver, owned } from '../support/handover.ts'
import { freePort, run, tempFolder } from '../support/process.ts'

const WORKDIR = '/app'

/** Follows the Dockerfile with no engine: each stage is an empty folder, and Node is this one. */
async function buildImage(context) {
  const text = readFileSync(join(context, 'gateway/Dockerfile'), 'utf8').replace(/\\\n/g, '')
  const stages = new Map()
  let stage
  for (const [, instruction, rest] of text.matchAll(/^([A-Z]+) (.*)/gm)) {
    const words = rest.split(/ +/)
    switch (instruction) {
      case 'FROM':
        expect(words[0]).toMatch(/^node:\d+-bookworm-slim$/)
        stages.set(words[2] ?? 'last', (stage = { cwd: tempFolder(), env: {} }))
        break
      case 'WORKDIR':
        expect(rest).toBe(WORKDIR)
        break
      case 'COPY':
        copy(words, stages.get(/--from=(\S+)/.exec(rest)?.[1])?.cwd ?? context, stage.cwd)
        break
      case 'RUN':
        await succeed('sh', ['-c', rest], stage)
        break
      case 'ENV':
        Object.assign(stage.env, Object.fromEntries(words.map((pair) => pair.split('='))))
        break
      case 'ENTRYPOINT':
      case 'CMD':
      case 'HEALTHCHECK':
        stage[instruction] = JSON.parse(rest.slice(rest.indexOf('[')))
        break
      default:
        expect(['USER', 'EXPOSE', 'VOLUME']).toContain(instruction)
        stage[instruction] = rest
    }
  }
  return stage
}

function copy(words, from, to) {
  const sources = words.filter((word) => !word.startsWith('--'))
  const target = join(to, sources.pop())
  for (const source of sources.map((path) => join(from, path.replace(WORKDIR, '')))) {
    const place = statSync(source).isDirectory() ? target : join(target, basename(source))
    cpSync(source, place, { recursive: true, verbatimSymlinks: true })
  }
}

test('the Dockerfile’s steps give a healthy gateway that carries a transfer', async () => {
  const image = await buildImage(freshCheckout())
  expect(image.USER).toBe('node')
  expect(existsSync(join(image.cwd, 'node_modules/vite'))).toBe(false)

  const ports = { HYPERFERRY_PORT: String(await freePort()), HYPERFERRY_UDP_PORT: '0' }
  const env = { ...NEWCOMER, ...image.env, ...ports, HYPERFERRY_HOST: '127.0.0.1' }
  const start = ([program, ...args]) => owned(run(program, args, { cwd: image.cwd, env }))
  expect((await start(image.HEALTHCHECK).exited).code).toBe(1)

  const gateway = await whenServing(start([...image.ENTRYPOINT, ...image.CMD]))
  expect((await start(image.HEALTHCHECK).exited).code).toBe(0)
  await expectPage(gateway.url)
  await handOver({ url: gateway.url })
  expect((await gateway.stop()).code).toBe(0)
})
