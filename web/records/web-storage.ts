const VERSION = 1

interface Memory<T> {
  read(): T | undefined
  write(value: T): void
}

/** A value in Web Storage. Where that is blocked or full, the page works on without it. */
export function memory<T>(area: 'localStorage' | 'sessionStorage', name: string): Memory<T> {
  const key = `hyperferry/${VERSION}/${name}`
  return {
    read() {
      try {
        return (JSON.parse(window[area].getItem(key) ?? 'null') as T | null) ?? undefined
      } catch {
        return undefined
      }
    },
    write(value) {
      try {
        window[area].setItem(key, JSON.stringify(value))
      } catch {
        return
      }
    },
  }
}
