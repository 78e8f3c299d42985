<!-- Where the received files are, and the ways to view them or to save them (again). -->
<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import type { Saved } from '../../saving/way.ts'
  import { galleryTakes } from '../../worker-client/gallery.ts'
  import Icon from '../parts/Icon.svelte'
  import Name from '../parts/Name.svelte'
  import Problem from '../parts/Problem.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import type { Receive } from '../state/receive.svelte.ts'
  import { t } from '../text/language.ts'
  import ReceivedFiles from './ReceivedFiles.svelte'

  const { receive, saved }: { receive: Receive; saved: Saved } = $props()

  let downloaded = $state(false)
  let inGallery = $state(false)

  const { contents } = $derived(receive)
  const place = $derived(saved.place === 'page' && downloaded ? 'downloads' : saved.place)
  const lone = $derived(
    contents?.files.length === 1 && contents.files[0]!.size === contents.blob.size,
  )
  const forGallery = $derived(contents?.files.some(galleryTakes) === true)

  function ongallery(): void {
    inGallery = true
    if (saved.spare) connection.send({ type: 'saved-leftover', key: saved.spare })
  }

  function download(): void {
    downloaded = true
    receive.saveAgain()
  }
</script>

{#if contents}<ReceivedFiles {contents} bare={lone} {ongallery} />{/if}
<div class="small" data-testid="outcome">
  {#if place === 'page'}
    <p>{inGallery ? t.checkGallery : t.notSavedYet}</p>
  {:else}
    <p>{t.savedTo[place]} <Name text={inert(saved.name)} /></p>
    {#if place === 'downloads' && receive.hasCopy}
      <p>{t.checkDownloads}</p>
    {:else if place === 'downloads' && !saved.spare}
      <p>{t.noCopy}</p>
    {/if}
  {/if}
</div>
{#if receive.hasCopy}
  <button
    type="button"
    class="button"
    class:primary={place === 'page' && !forGallery}
    data-testid={lone ? 'save-one' : 'save-all'}
    onclick={download}
  >
    <Icon name="save" />{place !== 'page'
      ? t.saveAgain
      : saved.name.endsWith('.zip')
        ? t.downloadZip
        : t.download}
  </button>
{/if}
{#if saved.place === 'page' && connection.leftoverProblem}<Problem
    error={connection.leftoverProblem}
  />{/if}
