import { deepStrictEqual, strictEqual } from 'node:assert'
import { execFileSync, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { hashOf, noiseFile, readTree, unzipped, writeTree } from '../../support/files.ts'

export interface Sample {
  /** A file or a folder. */
  path: string
  isFolder: boolean
  /** Throws unless a right copy is in this folder: as it was sent, or as a ZIP. */
  verify(folder: string): Promise<void>
}

export async function oneFile(folder: string, bytes: number): Promise<Sample> {
  const path = noiseFile(bytes, join(folder, 'sample.bin'))
  const hash = await hashOf(path)
  const verify = async (to: string) => strictEqual(await hashOf(join(to, 'sample.bin')), hash)
  return { path, isFolder: false, verify }
}

/** At 5 GiB, the second entry of the ZIP starts at 4.5 GiB. */
export async function twoFiles(folder: string, bytes: number): Promise<Sample> {
  const first = Math.round(bytes * 0.9)
  const hashes: Record<string, string> = {}
  for (const [name, size] of Object.entries({ 'sample/a': first, 'sample/b': bytes - first })) {
    hashes[name] = await hashOf(noiseFile(size, join(folder, name)))
  }
  async function verify(to: string) {
    const archive = join(to, 'sample.zip')
    execFileSync('unzip', ['-tq', archive])
    for (const name in hashes) {
      strictEqual(await hashOf(spawn('unzip', ['-p', archive, name]).stdout), hashes[name])
    }
  }
  return { path: join(folder, 'sample'), isFolder: true, verify }
}

export async function manyFiles(folder: string, count: number): Promise<Sample> {
  const file = (_, n: number) => [`sample/${n % 50}/${n}.txt`, randomBytes(512).toString('hex')]
  const tree = Object.fromEntries(Array.from({ length: count }, file))
  async function verify(to: string) {
    const archive = join(to, 'sample.zip')
    deepStrictEqual(readTree(existsSync(archive) ? unzipped(archive) : to), tree)
  }
  return { path: join(writeTree(tree, folder), 'sample'), isFolder: true, verify }
}
