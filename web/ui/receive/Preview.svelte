<!-- Shows or plays a received file, if that is safe. It draws nothing for any other. -->
<script lang="ts" module>
  import { MIB } from '../../../shared/limits.ts'
  import { mediaKind, mediaType, type MediaKind } from '../../../shared/media.ts'

  const MAX_IMAGE_BYTES = 32 * MIB
  const MAX_TEXT_BYTES = MIB
  /** SVG and HTML can hold scripts, so they are shown as their source. */
  const TEXT = /\.(txt|md|csv|tsv|json|log|xml|ya?ml|toml|ini|svg|html?)$/i

  export function previewKind(name: string, size: number): MediaKind | 'text' | undefined {
    if (TEXT.test(name)) return size > 0 && size <= MAX_TEXT_BYTES ? 'text' : undefined
    const kind = mediaKind(name)
    return kind === 'image' && size > MAX_IMAGE_BYTES ? undefined : kind
  }
</script>

<script lang="ts">
  import { decodeText } from '../../decode-text.ts'
  import { showing } from '../parts/showing.ts'
  import { t } from '../text/language.ts'
  import TextPreview from './TextPreview.svelte'

  interface Props {
    name: string
    blob: Blob
    /** What to say if the file turns out not to be viewable. */
    otherwise?: string
  }

  const { name, blob, otherwise }: Props = $props()

  let broken = $state(false)
  const kind = $derived(broken ? undefined : previewKind(name, blob.size))
  // Under a media type no browser takes the bytes for a document, even in a tab of their own.
  const show = $derived(showing(blob.slice(0, blob.size, mediaType(name))))
  const onerror = (): void => void (broken = true)

  async function read(file: Blob): Promise<string | null> {
    return decodeText(new Uint8Array(await file.arrayBuffer()))
  }
</script>

{#snippet nothing()}
  {#if otherwise}<p class="small">{otherwise}</p>{/if}
{/snippet}

{#if kind === 'image'}
  <img alt={t.preview} decoding="async" data-testid="preview-image" {onerror} {@attach show} />
{:else if kind === 'video'}
  <video
    controls
    playsinline
    preload="metadata"
    data-testid="preview-video"
    {onerror}
    {@attach show}
  ></video>
{:else if kind === 'audio'}
  <audio controls preload="metadata" data-testid="preview-audio" {onerror} {@attach show}></audio>
{:else if kind === 'text'}
  {#await read(blob).catch(() => null) then text}
    {#if text === null}{@render nothing()}{:else}<TextPreview {text} />{/if}
  {/await}
{:else}
  {@render nothing()}
{/if}

<style>
  audio {
    width: 100%;
  }

  img,
  video {
    background: var(--sunk);
    border-radius: var(--round-s);
    align-self: center;
    max-height: var(--preview-height, 22rem);
    max-width: 100%;
    object-fit: contain;
  }
</style>
