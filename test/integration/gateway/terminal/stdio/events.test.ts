import { blake3 } from '@noble/hashes/blake3.js'
import { describe, expect, test } from 'vitest'
import { toHex, utf8 } from '../../../../../shared/bytes.ts'
import { folderWith, useTerminal } from '../../../../support/terminal.ts'

const world = useTerminal()
const parse = (text: string) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
const hash = (text: string) => toHex(blake3(utf8(text)))
const firstEvent = async (sender) => JSON.parse((await sender.waitFor(/^.*\n/))[0])

describe('--json', () => {
  test('tells of a transfer from both sides, with a peer’s text as text @slow', async () => {
    const name = 'b\x9b\u202e\n'
    const cwd = folderWith({ 'p/a': 'one', [`p/${name}`]: 'three', 'p/x.log': '' })
    const sender = world.cli(['send', 'p', '--json', '--exclude', '*.log'], { cwd })
    const invite = await firstEvent(sender)
    expect(invite).toMatchObject({ type: 'invite', revived: false, expires_at: null })
    expect(invite.left_out.excluded).toEqual({ files: 1, folders: 0 })
    const receiver = world.cli(['recv', invite.link, 'to', '-y', '--json'], { cwd: folderWith() })

    for (const side of [sender, receiver]) {
      const { code, stdout } = await side.exited
      const events = parse(stdout)
      expect([code, /[^ -~\n]/.test(stdout)]).toEqual([0, false])
      expect(events.find(({ type }) => type === 'offer')).toMatchObject({
        ...{ files: 2, folders: 1, total: 8 },
        entries: [{ path: 'p', kind: 'folder' }, { path: 'p/a', size: 3 }, { path: `p/${name}` }],
      })
      expect(events.at(-2)).toMatchObject({ type: 'progress', bytes: 8, total: 8 })
      expect(events.at(-1)).toMatchObject({
        type: 'done',
        files: [
          { path: 'p/a', size: 3, hash: hash('one') },
          { path: `p/${name}`, size: 5, hash: hash('three') },
        ],
      })
    }
    expect(parse(receiver.stdout()).at(-1).files[0].saved_as).toBe('to/p/a')
  })

  test('carries a text, and outlives a reader that wants only the invite @slow', async () => {
    const args = ['send', '--text', 'hi\n', '--json']
    const sender = world.shell('({}; echo "exit $?" >&2) | head -n 1', args)
    const { stdout } = await world.cli([(await firstEvent(sender)).code, '--json']).exited
    expect(parse(stdout).at(-1).files).toMatchObject([{ text: 'hi\n', hash: hash('hi\n') }])
    expect((await sender.exited).stderr).toMatch(/exit 0\n$/)
  })

  test('ends with an error on a signal @slow', async () => {
    const sender = world.cli(['send', '--text', 'hi', '--json'])
    await firstEvent(sender)
    const { code, stdout } = await sender.stop('SIGINT')
    expect([code, parse(stdout).at(-1)]).toMatchObject([
      130,
      { type: 'error', code: 'interrupted' },
    ])
  })

  test.concurrent.for([
    ['send missing', 'source-unreadable'],
    ['send a --downloads none', 'usage'],
    ['receive apple-apple-apple-aple', 'unknown-word'],
    ['receive apple-apple-apple-apple -', 'usage'],
  ])('gives %s as the error %s', async ([line, code]) => {
    const result = await world.cli([...line.split(' '), '--json']).exited
    const message = /^error: (.*)/.exec(result.stderr)![1]
    expect([result.code, parse(result.stdout)]).toEqual([1, [{ type: 'error', code, message }]])
  })
})
