/** Saving to a file or a folder that the person picked in the browser's own dialog. */
import { ignore } from '../../../shared/async.ts'
import { numberedName } from '../../../shared/names.ts'
import { ForwardSink, type PartWriter } from '../output/forward-sink.ts'
import { BlockWriter, type Output } from '../output/output.ts'
import { packedSink } from '../output/pack.ts'
import type { Picked, Way } from '../way.ts'

export function pickedWay(picked: Picked): Way {
  return {
    room: () => Infinity,
    open(plan, _context, saved) {
      saved.name = picked.name
      saved.place = picked.kind
      return picked.kind === 'file'
        ? packedSink(plan, () => fileOutput(picked))
        : new ForwardSink(plan, () => Promise.resolve(folderWriter(picked)))
    },
  }
}

/** The browser writes to a hidden file of its own, and puts that in place on `close`. */
async function fileOutput(handle: FileSystemFileHandle): Promise<Output> {
  const stream = await handle.createWritable()
  return {
    write: (block) => stream.write(block),
    close: () => stream.close(),
    async abort() {
      await stream.abort().catch(ignore)
      await removeIfEmpty(handle).catch(ignore)
    },
  }
}

/** Picking or creating a file leaves an empty one under the final name. */
async function removeIfEmpty(
  handle: FileSystemFileHandle & { remove?(): Promise<void> },
): Promise<void> {
  if ((await handle.getFile()).size === 0) await handle.remove?.()
}

/** Writes into `root` under names that nothing there has, so that nothing is overwritten. */
function folderWriter(root: FileSystemDirectoryHandle): PartWriter {
  /** The name in `root` of each file or folder at the top of the plan. */
  const tops = new Map<string, string>()
  /** The folders above the latest part, from the top. */
  const trail: { name: string; handle: FileSystemDirectoryHandle }[] = []
  let file: BlockWriter | null = null

  async function freeName(wanted: string): Promise<string> {
    for (let n = 1; ; n++) {
      const name = n === 1 ? wanted : numberedName(wanted, n)
      if (!(await exists(root, name))) return name
    }
  }

  async function descend(names: string[]): Promise<FileSystemDirectoryHandle> {
    let folder = root
    for (const [depth, name] of names.entries()) {
      if (trail[depth]?.name !== name) {
        trail.length = depth
        trail.push({ name, handle: await folder.getDirectoryHandle(name, { create: true }) })
      }
      folder = trail[depth]!.handle
    }
    return folder
  }

  return {
    keepsWhole: true,
    async begin({ kind, path: [top = '', ...rest], size }) {
      if (!tops.has(top)) tops.set(top, await freeName(top))
      const path = [tops.get(top)!, ...rest]
      if (kind === 'folder') return void (await descend(path))
      const folder = await descend(path.slice(0, -1))
      const handle = await folder.getFileHandle(path.at(-1)!, { create: true })
      file = new BlockWriter(await fileOutput(handle), size)
    },
    write: (bytes) => file!.write(bytes),
    async end() {
      await file?.close()
      file = null
    },
    close: () => Promise.resolve(),
    async abort(keep) {
      await file?.abort()
      if (keep) return
      for (const name of tops.values()) {
        await root.removeEntry(name, { recursive: true }).catch(ignore)
      }
    },
  }
}

/** Asks the file system, which knows whether it tells capitals from small letters. */
async function exists(folder: FileSystemDirectoryHandle, name: string): Promise<boolean> {
  try {
    await folder.getFileHandle(name)
    return true
  } catch (error) {
    const reason = error instanceof DOMException ? error.name : null
    if (reason === 'NotFoundError') return false
    if (reason === 'TypeMismatchError') return true
    throw error
  }
}
