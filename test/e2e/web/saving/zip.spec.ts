import { expect } from '@playwright/test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { MIB } from '../../../../shared/limits.ts'
import { hashOf, noiseFile, unzipped } from '../../../support/files.ts'
import { tempFolder } from '../../../support/process.ts'
import { accept, share, test } from '../../../support/tabs.ts'

for (const way of ['opfs', 'memory']) {
  test(`?save=${way} puts a large file’s checksum before its data @slow`, async ({ tab }) => {
    const folder = tempFolder()
    const files = [noiseFile(33 * MIB, join(folder, 'large')), noiseFile(9, join(folder, 'small'))]
    const { link } = await share(await tab(), files)
    const zip = await (await accept(await tab(link.replace('#', `?save=${way}#`)))).path()

    const header = readFileSync(zip)
    const [flags, crc] = [header.readUInt16LE(6), header.readUInt32LE(14)]
    expect([flags & 8, crc]).toEqual([0, crc32(readFileSync(files[0]))])
    expect(await hashOf(join(unzipped(zip), 'large'))).toBe(await hashOf(files[0]))
  })
}
