<!-- On a phone, hands the photos and videos to the share sheet, as many at a tap as that takes. -->
<script lang="ts">
  import { galleryTakes, nextBatch, shareToGallery } from '../../worker-client/gallery.ts'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import { t } from '../text/language.ts'

  interface Props {
    files: { name: string; size: number }[]
    fileAt: (index: number) => File
    /** Called once all have been handed over. */
    onsaved?: () => void
  }

  const { files, fileAt, onsaved }: Props = $props()

  const taken = $derived(files.map((file, index) => ({ ...file, index })).filter(galleryTakes))
  let handed = $state(0)
  let finished = $state(false)
  let failed = $state(false)
  let open = false
  const batch = $derived(nextBatch(taken.slice(handed)))

  async function onclick(): Promise<void> {
    if (open) return
    open = true
    failed = false
    try {
      if (await shareToGallery(batch.map(({ index }) => fileAt(index)))) handed += batch.length
    } catch {
      failed = true
    }
    open = false
    if (handed < taken.length) return
    handed = 0
    finished = true
    onsaved?.()
  }
</script>

{#if taken.length > 0}
  <button
    type="button"
    class="button"
    class:primary={!finished}
    data-testid="save-gallery"
    {onclick}
  >
    <Icon name="photo" />
    {batch.length === taken.length
      ? t.toGallery
      : t.toGalleryPart(handed + 1, handed + batch.length, taken.length)}
  </button>
  {#if failed}<Notice tone="bad">{t.galleryFailed}</Notice>{/if}
{/if}

<style>
  .primary {
    font-size: var(--text-l);
    min-height: 3rem;
  }
</style>
