/** Writes a plan's parts as one download, in a ZIP if there are several. */
import { createCRC32 } from 'hash-wasm'
import type { Sink } from '../../../shared/transfer/sink.ts'
import { ForwardSink, type PartWriter } from './forward-sink.ts'
import { BlockWriter, type Output } from './output.ts'
import type { Plan } from '../plan.ts'
import { ZipLayout, zipSize } from './zip.ts'

/** The length of the one file that a plan is saved as. */
export function packedSize(plan: Plan): number | null {
  return plan.zipped ? zipSize(plan.parts) : plan.total
}

/** Writes a plan as one file: its only part, or a ZIP of them all. */
export function packedSink(plan: Plan, open: () => Output | Promise<Output>): Sink {
  return new ForwardSink(plan, async () => pack(plan, await open()))
}

async function pack(plan: Plan, output: Output): Promise<PartWriter> {
  const file = new BlockWriter(output, plan.zipped ? null : plan.total)
  const plain: PartWriter = {
    begin: () => Promise.resolve(),
    write: (bytes) => file.write(bytes),
    end: () => Promise.resolve(),
    close: () => file.close(),
    abort: () => file.abort(),
  }
  if (!plan.zipped) return plain

  const zip = new ZipLayout()
  const crc = await createCRC32()
  return {
    ...plain,
    begin(part) {
      crc.init()
      return file.write(zip.begin(part))
    },
    write(bytes) {
      crc.update(bytes)
      return file.write(bytes)
    },
    end: (part) => file.write(zip.end(part, parseInt(crc.digest('hex'), 16))),
    async close() {
      for (const bytes of zip.close()) await file.write(bytes)
      await file.close()
    },
  }
}
