import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { claimsOn } from '../../../../../gateway/terminal/disk/process-lock.ts'
import { folderWith, until } from '../../../../support/terminal.ts'

test.runIf(process.platform === 'linux')(
  'a killed process holds nothing, although its parent has not collected it',
  async () => {
    const parent = spawn('sh', ['-c', 'sleep 60 & echo $!; exec sleep 60'])
    onTestFinished(() => void parent.kill())
    const pid = Number(String(await once(parent.stdout, 'data')))
    await until(() => fs.readFileSync(`/proc/${parent.pid}/comm`, 'utf8') === 'sleep\n')
    const folder = folderWith({ [`lock.${pid}`]: '' })
    expect(claimsOn(folder, 'lock')).toMatchObject([{ live: true }])

    process.kill(pid, 'SIGKILL')
    await until(() => fs.readFileSync(`/proc/${pid}/status`, 'utf8').includes('zombie'))
    expect(claimsOn(folder, 'lock')).toMatchObject([{ live: false }])
  },
)
