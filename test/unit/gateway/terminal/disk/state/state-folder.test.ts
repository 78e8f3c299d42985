import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { ROOT } from '../../../../../support/process.ts'
import { contentsOf, folderWith } from '../../../../../support/terminal.ts'

const STATE = `${ROOT}gateway/terminal/disk/state`

/** The folders are worked out as the code loads, so each system needs a process. */
function on(platform: string, env: object, script: string) {
  const code = `Object.defineProperty(process, 'platform', { value: '${platform}' })
    const { SavedShare } = await import('${STATE}/saved-share.ts')
    const { writeSettings } = await import('${STATE}/settings-file.ts')
    ${script}`
  const args = ['--import', 'tsx', '--input-type=module', '-e', code]
  return execFileSync(process.execPath, args, { env: { ...env }, cwd: ROOT, encoding: 'utf8' })
}

test.for([
  ['linux', '.local/state/hyperferry', '.config/hyperferry'],
  ['darwin', 'Library/Application Support/hyperferry', 'Library/Preferences/hyperferry'],
  ['win32', 'AppData/Local/hyperferry/Data', 'AppData/Roaming/hyperferry/Config'],
])(
  '%s has its own folders, and finds a record kept by the XDG rules @slow',
  ([os, state, config]) => {
    const env = { HOME: folderWith() }
    on('linux', env, `new SavedShare('x').save(Buffer.from('kept'))`)
    const script = `writeSettings({}); process.stdout.write(new SavedShare('x').adopt())`
    expect(on(os, env, script)).toBe('kept')
    const files = Object.entries(contentsOf(env.HOME)).filter(([, content]) => content !== null)
    expect(files.map(([name]) => name.replace(/\w{64}\.\d+$/, '')).sort()).toEqual(
      [`${state}/shares/`, `${config}/config.json`].sort(),
    )
  },
)
