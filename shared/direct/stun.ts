/** A STUN server's address as a browser takes it, from `stun:host:port` with or without its parts. */
export function parseStun(text: string): string | undefined {
  const [, host, port = '3478'] =
    /^(?:stun:(?:\/\/)?)?([a-z\d][a-z\d.-]*|\[[\da-f:]+\])(?::(\d{1,5}))?$/i.exec(text) ?? []
  return host && Number(port) > 0 && Number(port) < 65536 ? `stun:${host}:${port}` : undefined
}
