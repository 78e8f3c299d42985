import { execFileSync } from 'node:child_process'
import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { ROOT, run, tempFolder, type RunOptions } from './process.ts'

/** As in a newcomer's shell: nothing that the outer `npm run` put in the environment. */
export const NEWCOMER = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) =>
        /^(npm_(config_(local_prefix|loglevel)|package_|lifecycle_)|VITEST|NODE_ENV)/.test(name),
      )
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH?.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_prefer_offline: 'true',
}

/** A git repository that holds the working tree's sources, and nothing installed or built. */
export function freshCheckout(): string {
  const folder = tempFolder()
  const git = (cwd: string, line: string) =>
    execFileSync('git', line.split(' '), { cwd, encoding: 'utf8' })
  for (const file of git(ROOT, 'ls-files -z --cached --others --exclude-standard').split('\0')) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file))
  }
  git(folder, 'init --quiet --initial-branch=main')
  git(folder, 'add .')
  git(
    folder,
    '-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -qm sources',
  )
  return folder
}

/** Runs a program that must succeed, and returns its stdout. */
export async function succeed(
  program: string,
  args: string[],
  options: RunOptions,
): Promise<string> {
  const env = { ...NEWCOMER, ...options.env }
  const { code, stdout, stderr } = await run(program, args, { ...options, env }).exited
  expect(code, `${program} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0)
  return stdout
}

/** The page, and the script that it starts with, both arrive. */
export async function expectPage(url: string): Promise<void> {
  const html = await (await fetch(url)).text()
  const script = await fetch(
    new URL(/<script[^>]* type="module"[^>]* src="([^"]+)"/.exec(html)![1], url),
  )
  expect([script.status, script.headers.get('content-type')]).toEqual([
    200,
    'text/javascript; charset=utf-8',
  ])
}
