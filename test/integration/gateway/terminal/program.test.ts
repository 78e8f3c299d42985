import { describe, expect, test } from 'vitest'
import { folderWith, useTerminal } from '../../../support/terminal.ts'

const world = useTerminal()

describe('arguments', () => {
  test.concurrent.for([
    [],
    ['send'],
    ['receive'],
    ['cp', 'send'],
    ['cp', 'recv'],
    ['lookup'],
    ['announce'],
    ['node'],
  ])('help has examples: %s %s', async (command) => {
    const result = await world.bare([...command, '--help']).exited
    expect(result).toMatchObject({ code: 0, stderr: '' })
    expect(result.stdout).toMatch(
      new RegExp(`--bootstrap[^]*Examples:[^]*hyperferry ${command.join(' ')}`),
    )
  })

  test.concurrent.for<[string[], RegExp]>([
    [['fetch'], /unknown command/],
    [['lookup'], /missing required argument 'topic'/],
    [['lookup', 'x', '--bootstrap', 'nowhere'], /a host and a port/],
    [['announce', 'x', '--duration', '0'], /above 0/],
    [['announce', 'x', '--data', 'é'.repeat(501)], /1002 bytes; the limit is 1000/],
    [['cp', 'send', '-', '--keep-alive'], /--keep-alive cannot be used with standard input/],
    [['cp', 'send', '.'], /is a folder/],
    [['cp', 'send', 'a', '--name', '../b'], /not a path/],
    [['send'], /nothing to send/],
    [['send', 'a', 'missing'], /missing: no such file/],
    [['send', '-', '--keep-alive'], /read once/],
    [['receive', 'apple-apple-apple-aple'], /Did you mean "\w+"/],
    [['receive', 'my topic'], /not a link or a four-word code/],
  ])('%j is refused', async ([args, cause]) => {
    const result = await world.cli(args, { cwd: folderWith({ a: 'x' }) }).exited
    expect(result).toMatchObject({ code: 1, stdout: '' })
    expect(result.stderr).toMatch(new RegExp(`^error: .*${cause.source}`))
  })
})
