// The parts of an offer that can act on the receiver's machine without being opened. A sender chooses the
// names and their order, so a long list is folded and ranked by what a sender cannot choose.
import { hiddenPart } from '../../../shared/names.ts'
import { counted, grouped } from './units.ts'

/** An entry, under the path at which it would be saved. */
export interface Arrival {
  path: string[]
  isFolder: boolean
  executable: boolean
}

/** Lines under one heading, and how many if they are about folders that exist or names that are known. */
const FEW_LINES = 10
const MAX_LINES = 40
const MAX_PATH = 160
/** Hidden names that shells, editors and other programs act on by themselves. */
const KNOWN = new Set(
  `.git .hg .svn .githooks .husky .github .gitconfig .ssh .gnupg .aws .kube .docker .config .local .cargo
  .vscode .idea .devcontainer .env .envrc .npmrc .profile .bashrc .bash_profile .bash_login .bash_aliases
  .zshrc .zshenv .zprofile .vimrc`.split(/\s+/),
)

interface Group {
  /** Where its entries are: more than one path if a hidden name recurs. */
  places: Set<string>
  members: Arrival[]
  /** 2 if the place exists, plus 1 if it has a known name. */
  weight: number
  place: string[]
}

/** `existing` has the folders that are already there, as paths joined by `/`. `all` folds nothing. */
export function describeCautions(
  arrivals: Arrival[],
  existing: ReadonlySet<string>,
  all = false,
): { lines: string[]; folded: boolean } {
  const lines: string[] = []
  let folded = false

  function section(
    heading: string,
    members: Arrival[],
    placeOf: (path: string[]) => string[],
  ): void {
    if (members.length === 0) return
    lines.push(`  ${heading}:`)
    if (all || members.length <= FEW_LINES) {
      for (const member of members) lines.push(`    ${all ? pathOf(member) : clip(pathOf(member))}`)
      return
    }
    const groups = groupsOf(members, placeOf, existing)
    const shown = groups.filter(({ weight }, n) => n < (weight > 0 ? MAX_LINES : FEW_LINES))
    const rest = groups.slice(shown.length).reduce((sum, group) => sum + group.members.length, 0)
    lines.push(...shown.map((group) => `    ${describeGroup(group)}`))
    if (rest > 0) lines.push(`    and ${grouped(rest)} more, not shown`)
    folded ||= shown.length < members.length
  }

  const merged = [...existing]
    .filter((folder) => all || !folder.includes('/'))
    .map((folder) => ({ path: folder.split('/'), isFolder: true, executable: false }))
  folded = merged.length < existing.size
  section(`Merges into ${counted(existing.size, 'existing folder')}`, merged, (path) => path)

  const hidden = leavesOf(arrivals.filter(({ path }) => hiddenPart(path)))
  section(counted(hidden.length, 'hidden path'), hidden, (path) => hiddenPart(path)!)

  const executables = arrivals.filter(({ isFolder, executable }) => executable && !isFolder)
  section(counted(executables.length, 'executable file'), executables, (path) =>
    path.slice(0, (hiddenPart(path)?.length ?? 0) + 1),
  )
  return { lines, folded }
}

/** Files, and the folders that hold nothing. */
function leavesOf(arrivals: Arrival[]): Arrival[] {
  const parents = new Set(arrivals.map(({ path }) => path.slice(0, -1).join('/')))
  return arrivals.filter(({ path, isFolder }) => !isFolder || !parents.has(path.join('/')))
}

/** The weightiest first, then the outermost. New places of one name make one group. */
function groupsOf(
  members: Arrival[],
  placeOf: (path: string[]) => string[],
  existing: ReadonlySet<string>,
): Group[] {
  const groups = new Map<string, Group>()
  for (const member of members) {
    const place = placeOf(member.path)
    const joined = place.join('/')
    const exists = existing.has(joined)
    const key = exists ? `/${joined}` : place.at(-1)!
    const weight =
      (exists ? 2 : 0) + (KNOWN.has(hiddenPart(place)?.at(-1)?.toLowerCase() ?? '') ? 1 : 0)
    const group = groups.get(key) ?? { places: new Set(), members: [], weight, place }
    groups.set(key, group)
    group.places.add(joined)
    group.members.push(member)
    if ((weight - group.weight || group.place.length - place.length) > 0) {
      Object.assign(group, { weight, place })
    }
  }
  return [...groups.values()].sort((a, b) => b.weight - a.weight || a.place.length - b.place.length)
}

function describeGroup({ places, members, place }: Group): string {
  if (members.length === 1) return clip(pathOf(members[0]!))
  const where = clip(place.join('/'))
  return places.size === 1
    ? `${where}/ (${counted(members.length, 'path')})`
    : `${where} and ${counted(places.size - 1, 'other')} of that name (${counted(members.length, 'path')})`
}

function pathOf({ path, isFolder }: Arrival): string {
  return path.join('/') + (isFolder ? '/' : '')
}

/** A path of thousands of characters would push the others off the screen. Its hidden name stays. */
function clip(path: string): string {
  if (path.length <= MAX_PATH) return path
  const names = path.split('/')
  const hidden = (hiddenPart(names)?.length ?? 0) - 1
  return names
    .map((name, n) => (n === 0 || n === hidden || n >= names.length - 2 ? name : '…'))
    .filter((name, n, kept) => name !== '…' || kept[n - 1] !== '…')
    .map((name) => name.replace(/^(.{28}).+(.{11})$/u, '$1…$2'))
    .join('/')
}
