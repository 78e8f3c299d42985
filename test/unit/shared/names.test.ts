import fc from 'fast-check'
import { posix, win32 } from 'node:path'
import { describe, expect, it } from 'vitest'
import { CASELESS, inert, planNames, PORTABLE, POSIX } from '../../../shared/names.ts'

const file = (...path) => ({ kind: 'file', path })
const plan = (rules, ...entries) => planNames(entries, rules).map(({ path }) => path.join('/'))

describe('a name', () => {
  const long = 'x'.repeat(251) + '.txt'
  it.each([
    ['報告 2026.txt', '報告 2026.txt', '報告 2026.txt'],
    ['👩‍👩‍👧.png', '👩‍👩‍👧.png', '👩‍👩‍👧.png'],
    ['.env', '.env', '.env'],
    [long, long, long],
    ['x' + long, long, long],
    ['報'.repeat(100) + '.tar.gz', '報'.repeat(82) + '.tar.gz', '報'.repeat(82) + '.tar.gz'],
    ['a|b:c.txt', 'a_b_c.txt', 'a|b:c.txt'],
    ['CON', '_CON', 'CON'],
    ['lpt1.tar.gz', '_lpt1.tar.gz', 'lpt1.tar.gz'],
    ['dot.', 'dot_', 'dot.'],
    ['..', '__', '__'],
    ['', '_', '_'],
    ['../../x', '.._.._x', '.._.._x'],
    ['/etc/x', '_etc_x', '_etc_x'],
    ['C:\\x', 'C__x', 'C:\\x'],
    ['\x1b[2Jx\0', '_[2Jx_', '_[2Jx_'],
    ['a\u202etxt.exe', 'a_txt.exe', 'a_txt.exe'],
    ['.hyperferry-00', '_.hyperferry-00', '_.hyperferry-00'],
  ])('%j is made safe, and marked if it changed', (offered, portable, unix) => {
    expect(planNames([file(offered)], PORTABLE)).toEqual([
      { path: [portable], renamed: portable !== offered },
    ])
    expect(planNames([file(offered)], POSIX)).toEqual([{ path: [unix], renamed: unix !== offered }])
  })
})

describe('names that would meet', () => {
  it('are told apart only where the file system would confuse them', () => {
    const entries = [file('A.txt'), file('a.txt'), file('\u00e9'), file('e\u0301')]
    expect(plan(POSIX, ...entries)).toEqual(['A.txt', 'a.txt', '\u00e9', 'e\u0301'])
    expect(plan(CASELESS, ...entries)).toEqual(['A.txt', 'a (2).txt', '\u00e9', 'e\u0301 (2)'])
  })

  it('are told apart between files and folders, and one folder stays one', () => {
    expect(
      plan(
        PORTABLE,
        file('a'),
        file('a', 'x'),
        { kind: 'folder', path: ['a'] },
        file('A', 'x'),
        file('a (2)'),
      ),
    ).toEqual(['a', 'a (2)/x', 'a (2)', 'A (3)/x', 'a (2) (2)'])
  })
})

it.each([
  ['Windows', PORTABLE, win32, 'C:\\dest\\'],
  ['Linux', POSIX, posix, '/dest/'],
])(
  'gives any offer distinct, valid paths inside the destination on %s',
  (_, rules, system, root) => {
    const unit = fc.oneof(
      fc.constantFrom(
        '.',
        '..',
        '/',
        '\\',
        'a',
        'A',
        ' ',
        ':',
        'CON',
        ' (2)',
        '\ud800',
        '報'.repeat(50),
      ),
      fc.string({ unit: 'binary', maxLength: 2 }),
    )
    const path = fc.array(fc.string({ unit, maxLength: 4 }), { maxLength: 3 })
    const entry = fc.record({ kind: fc.constantFrom('file', 'folder'), path })
    fc.assert(
      fc.property(fc.array(entry, { maxLength: 20 }), (entries) => {
        const fold = (names) => (rules.caseless ? names.join('/').toLowerCase() : names.join('/'))
        const [files, folders] = [[], new Set()]
        planNames(entries, rules).forEach(({ path }, i) => {
          expect(system.resolve(root, ...path)).toBe(root + path.join(system.sep))
          for (const name of path) {
            expect(
              name.isWellFormed() && name === inert(name) && Buffer.byteLength(name) <= 255,
            ).toBe(true)
            if (rules.windows) expect(name).not.toMatch(/[<>:"|?*\\]|[. ]$|^con *(\.|$)/i)
          }
          if (entries[i].kind === 'file') files.push(fold(path))
          else folders.add(fold(path))
          for (let depth = 1; depth < path.length; depth++) folders.add(fold(path.slice(0, depth)))
        })
        expect(new Set([...files, ...folders]).size).toBe(files.length + folders.size)
      }),
      { seed: 6, numRuns: 300 },
    )
  },
)

it('spells out what a terminal or a page would act on', () => {
  expect(inert('報 <b>\x1b]0;x\x07\r\n\x9b\u202e')).toBe(
    '報 <b>\\x1b]0;x\\x07\\x0d\\x0a\\x9b\\u202e',
  )
})
