import { afterEach, expect, test, vi } from 'vitest'
import { Log } from '../../../../gateway/common/log.ts'

function recorded() {
  vi.useFakeTimers()
  const lines = []
  return { lines, log: new Log('info', { write: (line) => lines.push(JSON.parse(line)) }) }
}

afterEach(() => vi.useRealTimers())

test('an error is logged by type, code and place, never by what it quotes', () => {
  const { log, lines } = recorded()
  const error = new RangeError('bad name\n    at secret.txt:1:1', { cause: 'secret' })
  log.problem('fault', Object.assign(error, { code: 'E_NAME', topic: 'secret' }))
  log.problem('fault', 'secret')

  expect(lines[0].error).toMatchObject({ type: 'RangeError', code: 'E_NAME' })
  expect(lines[0].error.frames[0]).toContain('log.test.ts')
  expect(lines).toHaveLength(2)
  expect(JSON.stringify(lines)).not.toContain('secret')
})

test('a flood of refusals becomes a count, and loses none', () => {
  const { log, lines } = recorded()
  for (let i = 0; i < 1000; i++) log.refusal('limit-sockets')
  log.refusal('token-required')
  vi.runAllTimers()

  expect(lines.map(({ reason, count }) => [reason, count])).toEqual([
    ['limit-sockets', 1],
    ['token-required', 1],
    ['limit-sockets', 999],
  ])
})
