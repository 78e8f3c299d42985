import { inert } from '../../../shared/names.ts'
import { formatSize } from '../text/format.ts'
import { t } from '../text/language.ts'

export interface Summary {
  icon: 'file' | 'files' | 'folder' | 'text'
  title: string
  caption: string
}

interface Line {
  kind: 'file' | 'folder' | 'text'
  path: string[]
  size: number | null
}

/** A share or an offer in two lines. */
export function summarize(lines: readonly Line[]): Summary {
  const files = lines.filter(({ kind }) => kind !== 'folder')
  const size = files.some((file) => file.size === null)
    ? t.unknownSize
    : formatSize(files.reduce((sum, file) => sum + (file.size ?? 0), 0))
  const [first] = lines
  if (lines.length === 1 && first?.kind === 'text') {
    return { icon: 'text', title: t.text, caption: size }
  }
  if (lines.length === 1 && first?.kind === 'file') {
    return { icon: 'file', title: inert(first.path.at(-1) ?? ''), caption: size }
  }
  const root = first?.path[0]
  const inRoot = ({ kind, path }: Line): boolean =>
    path[0] === root && (path.length > 1 || kind === 'folder')
  if (root !== undefined && lines.every(inRoot)) {
    return { icon: 'folder', title: inert(root), caption: `${t.files(files.length)} · ${size}` }
  }
  return { icon: 'files', title: t.files(files.length), caption: size }
}
