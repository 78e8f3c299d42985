/** Assembles the WebAssembly kernels into `shared/wasm/*.generated.ts`. */
import { readFile, writeFile } from 'node:fs/promises'
import loadWabt from 'wabt'
import { blake3 } from '../../shared/wasm/blake3.wat.ts'
import { cipher } from '../../shared/wasm/cipher.wat.ts'

const wabt = await loadWabt()

for (const [name, text] of Object.entries({ blake3, cipher })) {
  const module = wabt.parseWat(`${name}.wat`, text, { simd: true })
  module.validate()
  const source =
    `// Built from ${name}.wat.ts by gateway/build/wasm.ts.\n` +
    `export default new Uint8Array([${module.toBinary({}).buffer.join()}])\n`
  const file = new URL(`../../shared/wasm/${name}.generated.ts`, import.meta.url)
  // An unchanged file is left alone, so that nothing that watches it builds again.
  if (source !== (await readFile(file, 'utf8').catch(() => ''))) await writeFile(file, source)
}
