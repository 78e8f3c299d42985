/** Starts a kernel. Null where the engine has no WebAssembly or no SIMD, or has them switched off. */
export async function loadKernel<Exports>(
  code: Uint8Array<ArrayBuffer>,
): Promise<(Exports & { memory: Uint8Array }) | null> {
  try {
    const { exports } = (await WebAssembly.instantiate(code)).instance
    // A kernel's memory never grows, so this view stays good.
    const memory = new Uint8Array((exports.memory as WebAssembly.Memory).buffer)
    return { ...(exports as Exports), memory }
  } catch {
    return null
  }
}
