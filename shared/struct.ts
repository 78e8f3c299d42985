/** Builds codecs for compact-encoding from lists of fields. */
import c from 'compact-encoding'

export type Codec<T> = c.Encoder<T>
export type ValueOf<C> = C extends Codec<infer T> ? T : never

/** The fields one after another, in the order written. */
export function struct<T extends object>(fields: { [K in keyof T]: Codec<T[K]> }): Codec<T> {
  const names = Object.keys(fields) as (keyof T)[]
  return {
    preencode: (state, value) =>
      names.forEach((name) => fields[name].preencode(state, value[name])),
    encode: (state, value) => names.forEach((name) => fields[name].encode(state, value[name])),
    decode(state) {
      const value = {} as T
      for (const name of names) value[name] = fields[name].decode(state)
      return value
    },
  }
}

/** Carries a `T` as a `W`. `from` may throw on a value that makes no sense. */
export function mapped<T, W>(wire: Codec<W>, to: (value: T) => W, from: (raw: W) => T): Codec<T> {
  return {
    preencode: (state, value) => wire.preencode(state, to(value)),
    encode: (state, value) => wire.encode(state, to(value)),
    decode: (state) => from(wire.decode(state)),
  }
}

/** One of a fixed list, by its index. An index past the list reads as `unknown`, or is an error. */
export function oneOf<T>(values: readonly T[], unknown?: T): Codec<T> {
  return mapped(
    c.uint,
    (value) => values.indexOf(value),
    (index) => {
      const value = values[index] ?? unknown
      if (value === undefined) throw new Error(`unknown value ${index}`)
      return value
    },
  )
}

/** Null as 0, and n as n + 1. */
export const optionalUint: Codec<number | null> = mapped(
  c.uint,
  (value) => (value === null ? 0 : value + 1),
  (raw) => (raw === 0 ? null : raw - 1),
)

/** A `bool` that says whether a value follows, and then the value. */
export function nullable<T>(codec: Codec<T>): Codec<T | null> {
  return {
    preencode(state, value) {
      c.bool.preencode(state, value !== null)
      if (value !== null) codec.preencode(state, value)
    },
    encode(state, value) {
      c.bool.encode(state, value !== null)
      if (value !== null) codec.encode(state, value)
    },
    decode: (state) => (c.bool.decode(state) ? codec.decode(state) : null),
  }
}

/** A last field, which an older writer leaves out and an older reader skips. */
export function appended<T>(codec: Codec<T>): Codec<T | undefined> {
  return {
    preencode: (state, value) => void (value !== undefined && codec.preencode(state, value)),
    encode: (state, value) => void (value !== undefined && codec.encode(state, value)),
    decode: (state) => (state.start < state.end ? codec.decode(state) : undefined),
  }
}
