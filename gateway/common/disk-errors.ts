import { type FerryError, toFerryError } from '../../shared/errors.ts'

/** The system's name for a failure, such as `ENOENT`. */
export function errno(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}

export function storageError(error: unknown): FerryError {
  const full = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(errno(error) ?? '')
  return toFerryError(error, full ? 'storage-full' : 'storage-failed')
}

/** Runs a step of saving, and names its failure as a sink must. */
export async function storing<T>(step: () => T | Promise<T>): Promise<T> {
  try {
    return await step()
  } catch (error) {
    throw storageError(error)
  }
}

/** For steps whose failure loses nothing, such as tidying up. */
export function attempt<T>(step: () => T): T | undefined {
  try {
    return step()
  } catch {
    return undefined
  }
}
