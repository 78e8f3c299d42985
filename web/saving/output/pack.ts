/** Writes a plan's parts as one download, in a ZIP if there are several. */
import type { Sink } from '../../../shared/transfer/sink.ts'
import { ForwardSink, type PartWriter } from './forward-sink.ts'
import { BlockWriter, type Output } from './output.ts'
import type { Plan } from '../plan.ts'
import { zipSize } from './zip.ts'
import { type KnownChecksums, zipWriter } from './zip-writer.ts'

/** The length of the one file that a plan is saved as. */
export function packedSize(plan: Plan): number | null {
  return plan.zipped ? zipSize(plan.parts) : plan.total
}

/** Writes a plan as one file: its only part, or a ZIP of them all. */
export function packedSink(
  plan: Plan,
  open: () => Output | Promise<Output>,
  checksums?: KnownChecksums,
): Sink {
  return new ForwardSink(plan, async () => {
    const output = await open()
    return plan.zipped ? zipWriter(plan, output, checksums) : plainWriter(plan, output)
  })
}

function plainWriter(plan: Plan, output: Output): PartWriter {
  const file = new BlockWriter(output, plan.total)
  return {
    begin: () => Promise.resolve(),
    write: (bytes) => file.write(bytes),
    end: () => Promise.resolve(),
    close: () => file.close(),
    abort: () => file.abort(),
  }
}
