/** Decides what `--exclude` and `--gitignore` leave out. Both take patterns as `.gitignore` has them. */
import fs from 'node:fs'
import path from 'node:path'
import ignore, { type Ignore } from 'ignore'
import { FerryError } from '../../../../shared/errors.ts'
import { attempt, errno } from '../../../common/disk-errors.ts'
import type { Filter } from './scan.ts'

/** Patterns, and the path from the folder that they are about to the one being read. */
interface Level {
  rules: Ignore
  prefix: string
}

const OPTIONS = { ignorecase: false, allowRelativePaths: true }

/** A pattern is tried on the path inside a named folder, and on that path with the folder's name. */
export function excludeFilter(patterns: string[]): Filter {
  const rules = ignore(OPTIONS).add(
    // Typed in a shell, `#` starts no comment, and `./` means the top.
    patterns.map((pattern) => pattern.replace(/^#/, '\\#').replace(/^(!?)\.\//, '$1/')),
  )
  const at = (prefixes: string[]): Filter => ({
    reason: 'excluded',
    skips: (name, isFolder) => prefixes.some((it) => rules.ignores(pathOf(it, name, isFolder))),
    inside: (name) => at(prefixes.map((prefix) => pathOf(prefix, name, true))),
  })
  return {
    ...at(['']),
    // The named folder may have a name that a pattern fits, if it was given as `.`.
    inside: (name) => at(rules.ignores(`${name}/`) ? [''] : ['', `${name}/`]),
  }
}

/** For a path that is named in `folder`: what git would ignore from there down, and `.git` itself. */
export function gitignoreFilter(folder: string): Filter {
  const above = [attempt(() => fs.realpathSync(folder)) ?? folder]
  while (!isRepository(above[0]!)) {
    const parent = path.dirname(above[0]!)
    if (parent === above[0]) return gitFilter(levelsIn(folder))
    above.unshift(parent)
  }
  return above
    .slice(1)
    .reduce((filter, it) => filter.inside(path.basename(it), it), gitFilter(levelsIn(above[0]!)))
}

/** The innermost level that has a word to say decides. */
function gitFilter(levels: Level[]): Filter {
  return {
    reason: 'ignored',
    skips(name, isFolder) {
      for (const { rules, prefix } of levels) {
        const { ignored, unignored } = rules.test(pathOf(prefix, name, isFolder))
        if (ignored || unignored) return ignored || name === '.git'
      }
      return name === '.git'
    },
    inside(name, folder) {
      const outer = isRepository(folder) ? [] : levels.map((level) => entered(level, name))
      return gitFilter([...levelsIn(folder), ...outer])
    },
  }
}

/** A level may ignore a folder that is entered all the same. It must not then ignore all inside. */
function entered({ rules, prefix }: Level, name: string): Level {
  const inner = pathOf(prefix, name, true)
  if (!rules.ignores(inner)) return { rules, prefix: inner }
  const exception = `!/${inner.replace(/[\\*?[\] ]/g, '\\$&')}`
  return { rules: ignore(OPTIONS).add(rules).add(exception), prefix: inner }
}

function levelsIn(folder: string): Level[] {
  return ['.gitignore', '.git/info/exclude'].flatMap((name) => {
    const file = path.join(folder, name)
    if (!attempt(() => fs.statSync(file, { throwIfNoEntry: false }))?.isFile()) return []
    try {
      return [{ rules: ignore(OPTIONS).add(fs.readFileSync(file, 'utf8')), prefix: '' }]
    } catch (error) {
      // To go on would send what the person means to keep back.
      throw new FerryError('source-unreadable', `${file}, which --gitignore needs: ${errno(error)}`)
    }
  })
}

function isRepository(folder: string): boolean {
  return fs.existsSync(path.join(folder, '.git'))
}

function pathOf(prefix: string, name: string, isFolder: boolean): string {
  return prefix + name + (isFolder ? '/' : '')
}
