// The test's end of the socket on which shell.py reports downloads.
import { expect } from '@playwright/test'
import type { Socket } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { tempFolder } from '../process.ts'

interface Report {
  event: 'prompt' | 'end'
  id: number
  name: string
  url: string
  error?: string
}

/** Gives a function that waits for the next download prompt, which stays open until answered. */
export function watchDownloads(shell: Socket) {
  const reports: Report[] = []
  createInterface(shell).on('line', (line) => reports.push(JSON.parse(line)))

  async function take(event: Report['event'], id?: number) {
    const find = () => reports.findIndex((it) => it.event === event && it.id === (id ?? it.id))
    await expect.poll(find, `the ${event} of a download`).not.toBe(-1)
    return reports.splice(find(), 1)[0]
  }

  return async function prompt() {
    const { id, name, url } = await take('prompt')
    async function answer(path?: string) {
      shell.write(JSON.stringify({ id, path }) + '\n')
      return (await take('end', id)).error
    }
    return {
      /** The name that WebKit suggests. */
      name,
      url,
      /** Resolves with the file's path, once it is whole. */
      async save() {
        const path = join(tempFolder(), 'download')
        expect(await answer(path)).toBeUndefined()
        return path
      },
      cancel: async () => expect(await answer()).toMatch(/cancelled/),
    }
  }
}
