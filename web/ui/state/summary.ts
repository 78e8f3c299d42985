import { isPhotoOrVideo, mediaKind, type MediaKind } from '../../../shared/media.ts'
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
  return { icon: 'files', title: counted(files), caption: size }
}

/** A name for the ZIP of files that are in no one folder, by which it can be found again. */
export function zipTitle(lines: readonly Line[]): string {
  const files = lines.filter(({ kind }) => kind !== 'folder')
  if (files.length > 0 && files.every(isPictured)) {
    return `${counted(files)} ${new Date().toLocaleDateString('sv')}`
  }
  const tops = [...new Set(lines.map(({ path }) => path[0] ?? ''))]
  return t.andMore(
    [...(tops[0] ?? '').replace(/(?<=.)\.[^.]*$/, '')].slice(0, 60).join(''),
    tops.length - 1,
  )
}

function isPictured({ path }: Line): boolean {
  return isPhotoOrVideo(path.at(-1) ?? '')
}

function counted(files: readonly Line[]): string {
  const are = (kind: MediaKind): boolean =>
    files.length > 0 && files.every(({ path }) => mediaKind(path.at(-1) ?? '') === kind)
  return t[are('image') ? 'photos' : are('video') ? 'videos' : 'files'](files.length)
}
