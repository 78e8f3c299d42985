<script lang="ts">
  import { MIB } from '../../../shared/limits.ts'
  import { t } from '../text/language.ts'
  import TextPreview from './TextPreview.svelte'

  const MAX_IMAGE_BYTES = 32 * MIB
  const MAX_TEXT_BYTES = MIB
  const RASTER = /\.(png|jpe?g|gif|webp|avif|bmp)$/i
  /** SVG and HTML can hold scripts, so they are shown as their source. */
  const TEXT = /\.(txt|md|csv|tsv|json|log|xml|ya?ml|toml|ini|svg|html?)$/i

  const { name, blob }: { name: string; blob: Blob } = $props()

  let broken = $state(false)

  function show(image: HTMLImageElement): () => void {
    // Under a raster type no browser takes the bytes for a document, even in a tab of their own.
    const address = URL.createObjectURL(blob.slice(0, blob.size, 'image/png'))
    image.src = address
    return () => URL.revokeObjectURL(address)
  }
</script>

{#if RASTER.test(name) && blob.size <= MAX_IMAGE_BYTES && !broken}
  <img
    alt={t.preview}
    decoding="async"
    data-testid="preview-image"
    onerror={() => (broken = true)}
    {@attach show}
  />
{:else if TEXT.test(name) && blob.size > 0 && blob.size <= MAX_TEXT_BYTES}
  {#await blob.text() then text}
    <TextPreview {text} />
  {/await}
{/if}

<style>
  img {
    background: var(--sunk);
    border-radius: var(--round-s);
    align-self: center;
    max-height: 22rem;
    max-width: 100%;
    object-fit: contain;
  }
</style>
