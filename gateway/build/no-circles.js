// An ESLint rule against import circles. The usual plugins pass over type imports, which count here too.
import { readFileSync, statSync } from 'node:fs'
import { dirname, relative, resolve } from 'node:path'
import ts from 'typescript'

/** By file: its time of change, and its imports. An editor keeps this module loaded between edits. */
const known = new Map()

/** The project's own files that `text` imports, each with where its name stands. */
function importsIn(file, text) {
  // Blanking a component's markup leaves its scripts where they are.
  const script = file.endsWith('.svelte')
    ? text.replace(/(<script[^>]*>)([^]*?)(?=<\/script>)|import\([^)]*\)|[^\n]/g, keepCode)
    : text
  return ts
    .preProcessFile(script)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName), pos }))
}

function keepCode(whole, tag, code) {
  if (tag) return ' '.repeat(tag.length) + code
  return whole.length > 1 ? whole : ' '
}

function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs
  if (changed === undefined) return []
  if (known.get(file)?.changed !== changed) {
    known.set(file, { changed, imports: importsIn(file, readFileSync(file, 'utf8')) })
  }
  return known.get(file).imports
}

/** A chain of imports from `file` to `goal`, or null. */
function chainTo(goal, file, seen) {
  if (file === goal) return [file]
  if (seen.has(file)) return null
  seen.add(file)
  for (const { target } of importsOf(file)) {
    const rest = chainTo(goal, target, seen)
    if (rest) return [file, ...rest]
  }
  return null
}

export const noCircles = {
  meta: { type: 'problem', schema: [], messages: { circle: 'An import circle: {{chain}}' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context
      const seen = new Set()
      for (const { target, pos } of importsIn(filename, sourceCode.text)) {
        // A component imports itself to draw a tree.
        const chain = target !== filename && chainTo(filename, target, seen)
        if (!chain) continue
        context.report({
          loc: sourceCode.getLocFromIndex(pos),
          messageId: 'circle',
          data: { chain: [filename, ...chain].map((file) => relative(cwd, file)).join(' → ') },
        })
      }
    },
  }),
}
