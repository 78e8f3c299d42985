import { execFileSync } from 'node:child_process'
import { createCipheriv, createHash, randomBytes } from 'node:crypto'
import {
  appendFileSync,
  createReadStream,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { MIB } from '../../shared/limits.ts'
import { tempFolder } from './process.ts'

/** Writes bytes that never repeat, quickly and at any size. Returns `path`. */
export function noiseFile(size: number, path = join(tempFolder(), 'noise.bin')): string {
  const cipher = createCipheriv('aes-128-ctr', randomBytes(16), randomBytes(16))
  const zeros = Buffer.alloc(Math.min(size, 8 * MIB))
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, '')
  for (let left = size; left > 0; left -= zeros.length) {
    appendFileSync(path, cipher.update(zeros.subarray(0, left)))
  }
  return path
}

export async function hashOf(source: string | NodeJS.ReadableStream): Promise<string> {
  const hash = createHash('sha256')
  await pipeline(typeof source === 'string' ? createReadStream(source) : source, hash)
  return hash.digest('hex')
}

/** Each file's text, and `null` for each empty folder, by path. */
export type Tree = Record<string, string | null>

export function writeTree(tree: Tree, root = tempFolder()): string {
  for (const [path, text] of Object.entries(tree)) {
    mkdirSync(text === null ? join(root, path) : dirname(join(root, path)), { recursive: true })
    if (text !== null) writeFileSync(join(root, path), text)
  }
  return root
}

export function readTree(root: string): Tree {
  const tree: Tree = {}
  for (const entry of readdirSync(root, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name)
    if (entry.isFile()) tree[relative(root, path)] = readFileSync(path, 'latin1')
    else if (readdirSync(path).length === 0) tree[relative(root, path)] = null
  }
  return tree
}

/** Extracts an archive, which checks every CRC, and returns the folder. */
export function unzipped(archive: string): string {
  const folder = tempFolder()
  execFileSync('unzip', ['-q', archive, '-d', folder], {
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
  })
  return folder
}

/** Names that a file system takes, and that some browser changes as it saves a download. */
export const AWKWARD_NAMES = [
  ...['.env', '..tar.gz', ' lead.txt', '~draft~', 'a~b 100%.txt', 'two  spaces\u00a0.txt'],
  ...['join\u200d\u00ad.txt', 'app.lnk', 'app.url', 'app.desktop', 'README'],
]
