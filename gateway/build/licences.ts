import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Plugin } from 'vite'

const PACKAGE = /^\0?(.*\/node_modules\/(?:@[^/]+\/)?[^/]+)\//

/**
 * Writes `licences.txt`: the notice of each package that a bundle or its worker has code from. Vite's
 * own list leaves workers out.
 */
export function licences(): { inWorker: () => Plugin[]; inBundle: Plugin } {
  const folders = new Set<string>()
  const gather = (): Plugin => ({
    name: 'hyperferry:licences',
    renderChunk(_code, { moduleIds }) {
      for (const id of moduleIds) folders.add(PACKAGE.exec(id)?.[1] ?? '')
      folders.delete('')
    },
  })
  return {
    inWorker: () => [gather()],
    inBundle: {
      ...gather(),
      generateBundle() {
        const source = [...new Set([...folders].map(noticeOf))].sort().join('\n\n')
        this.emitFile({ type: 'asset', fileName: 'licences.txt', source })
      },
    },
  }
}

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8').trim()
  const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file))
  return [`===== ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n') + '\n'
}
