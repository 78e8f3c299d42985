<!-- Each file of a finished transfer, to view, play or save alone, and on a phone to put in the gallery. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { SvelteMap } from 'svelte/reactivity'
  import { mediaType, pictured } from '../../../shared/media.ts'
  import { inert } from '../../../shared/names.ts'
  import type { Contents } from '../../saving/contents.ts'
  import { downloadName } from '../../saving/download-name.ts'
  import { makeThumbnail } from '../../thumbnail.ts'
  import { downloadBlob } from '../../worker-client/downloads.ts'
  import Dialog from '../parts/Dialog.svelte'
  import Grid from '../parts/Grid.svelte'
  import Icon from '../parts/Icon.svelte'
  import Name from '../parts/Name.svelte'
  import Picture from '../parts/Picture.svelte'
  import Rows from '../parts/Rows.svelte'
  import { formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'
  import GalleryButton from './GalleryButton.svelte'
  import Preview, { previewKind } from './Preview.svelte'

  interface Props {
    contents: Contents
    /** The only file is shown as it is, and whoever draws this has the button that saves it. */
    bare?: boolean
    ongallery?: () => void
  }

  const { contents, bare, ongallery }: Props = $props()

  // A spare copy is listed anew now and then. Its files stay the same, though their Blob may not.
  const files = untrack(() => contents.files)
  const tiles = pictured(files.map(({ name }) => ({ kind: 'file', path: [name] })))
  const rows = [...files.keys()].filter((index) => !tiles.includes(index))
  const thumbnails = new SvelteMap<number, Blob | null>()
  let viewed = $state<number>()

  function fileAt(index: number): File {
    const { name, start, size, mtime } = contents.files[index]!
    const options = { type: mediaType(name), lastModified: mtime }
    return new File([contents.blob.slice(start, start + size)], name, options)
  }

  function save(index: number): void {
    downloadBlob(downloadName(files[index]!.name), fileAt(index))
  }

  // These are drawn from what arrived, and not taken from the sender's word.
  $effect(() => {
    let shown = !bare
    void untrack(async () => {
      for (const index of tiles) {
        if (shown) thumbnails.set(index, await makeThumbnail(fileAt(index), files[index]!.name))
      }
    })
    return () => (shown = false)
  })
</script>

{#snippet saveButton(index: number, look: string)}
  <button
    type="button"
    class={look}
    data-testid="save-one"
    aria-label={t.saveOne(inert(files[index]!.name))}
    onclick={() => save(index)}
  >
    <Icon name="save" />
  </button>
{/snippet}

{#if bare}
  <Preview name={files[0]!.name} blob={fileAt(0)} />
{:else}
  {#if tiles.length > 0}
    <Grid {tiles} rows={3.45}>
      {#snippet tile(index)}
        <button type="button" class="whole" data-testid="view-one" onclick={() => (viewed = index)}>
          <Picture
            name={files[index]!.name}
            jpeg={thumbnails.get(index)}
            testid="received-picture"
          />
        </button>
        {@render saveButton(index, 'corner')}
      {/snippet}
    </Grid>
  {/if}
  {#if rows.length > 0}
    <Rows {rows}>
      {#snippet row(index)}
        {@const { name, size } = files[index]!}
        <span class="grow"><Name text={inert(name)} /></span>
        <span class="small">{formatSize(size)}</span>
        {#if previewKind(name, size)}
          <button
            type="button"
            class="button quiet square"
            data-testid="view-one"
            aria-label={t.viewOne(inert(name))}
            onclick={() => (viewed = index)}
          >
            <Icon name={mediaType(name) ? 'play' : 'search'} />
          </button>
        {/if}
        {@render saveButton(index, 'button quiet square')}
      {/snippet}
    </Rows>
  {/if}
{/if}
<GalleryButton {files} {fileAt} onsaved={ongallery} />

{#if viewed !== undefined}
  {@const index = viewed}
  <Dialog title={inert(files[index]!.name)} onclose={() => (viewed = undefined)}>
    <Preview name={files[index]!.name} blob={fileAt(index)} otherwise={t.noPreview} />
    <button type="button" class="button" onclick={() => save(index)}>
      <Icon name="save" />{t.download}
    </button>
  </Dialog>
{/if}
