/** What the stored records of requests and devices have in common. */
import { randomBytes, toHex } from '../bytes.ts'

const ID_BYTES = 16

export function newId(): string {
  return toHex(randomBytes(ID_BYTES))
}

/** Whether it is of version 1, with an id and these fields. A number stands for so many bytes in hex. */
export function isRecord(
  value: unknown,
  fields: Record<string, number | 'string' | 'number' | 'boolean'>,
): boolean {
  const record = Object(value) as Record<string, unknown>
  const fits = ([name, kind]: [string, number | string]): boolean => {
    const field = record[name]
    if (typeof kind === 'string') return typeof field === kind
    return typeof field === 'string' && field.length === 2 * kind && /^[0-9a-f]*$/.test(field)
  }
  return record.version === 1 && Object.entries({ id: ID_BYTES, ...fields }).every(fits)
}

/** The first `length` characters, with none split in two. */
export function cut(text: string, length: number): string {
  return [...text.slice(0, 2 * length)].slice(0, length).join('')
}
