import { expect, test } from 'vitest'
import { useTerminal } from '../../../support/terminal.ts'

const world = useTerminal()

test('a code or a link needs no command @slow', async () => {
  const { code, link } = await world.send(['--text', 'hello', '--keep-alive'])
  for (const args of [[code], ['--timeout', '30', link], code.split('-')]) {
    expect(await world.cli(args).exited).toMatchObject({ code: 0, stdout: 'hello' })
  }
})

test.concurrent.for<[string, RegExp]>([
  ['sned apple boat cat', /^error: unknown command 'sned'\n\(Did you mean send\?\)/],
  ['share report.pdf', /^error: unknown command 'share'/],
  ['apple-apple-apple-aple', /^error: .*Did you mean "\w+"/],
  ['https://ferry.example/', /^error: That is not a link/],
])('%s gets the right error @slow', async ([line, said]) => {
  const { code, stderr } = await world.cli(line.split(' ')).exited
  expect([code, stderr]).toEqual([1, expect.stringMatching(said)])
})
