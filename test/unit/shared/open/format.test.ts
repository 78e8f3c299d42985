import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { toHex } from '../../../../shared/bytes.ts'
import { cpCommand, toNdjson } from '../../../../shared/open/format.ts'
import { resolveTopic } from '../../../../shared/open/topic.ts'

test('only exactly 64 hex digits are a raw topic', () => {
  const hex = 'aB'.repeat(32)
  expect(toHex(resolveTopic(hex))).toBe(hex.toLowerCase())
  expect(toHex(resolveTopic(''))).toBe(
    '0e5751c026e543b2e8ab2eb06099daa1d1e5df47778f7787faab45cdf12fe3a8',
  )
  for (const near of [`${hex}\n`, ` ${hex}`, hex.slice(1)]) {
    expect(toHex(resolveTopic(near))).not.toContain('abab')
  }
})

test('a failed read has its own fields', () => {
  const peer = {
    publicKey: 'k',
    relayAddresses: [],
    data: { status: 'error' as const, error: 'why' },
  }
  expect(toNdjson('t', [peer], true)).toBe(
    '{"type":"peer","public_key":"k","relay_addresses":[],"data_status":"error","data":null,"seq":null,"error":"why"}\n' +
      '{"type":"summary","topic":"t","peers_found":1}\n',
  )
})

test.for(['plain', "it's $(echo x) `echo y` *", "a\nb\x1b\u0085\\'", '~', '', '#x', '報告!'])(
  'a shell reads the topic %j back from the command',
  (topic) => {
    const command = cpCommand('send', topic, { name: '-a b', gateway: 'https://x.example/?a&b' })
    expect(command).not.toMatch(/\p{Cc}/u)
    const words = execFileSync('bash', ['-c', `printf '%s\\0' ${command}`])
      .toString()
      .split('\0')
    expect(words).toEqual([
      'hyperferry',
      'cp',
      'send',
      './-a b',
      topic,
      '--gateway',
      'https://x.example/?a&b',
      '',
    ])
  },
)

test('a topic cannot pass for a flag', () => {
  expect(cpCommand('recv', '--force')).toBe('hyperferry cp recv -- --force')
})
