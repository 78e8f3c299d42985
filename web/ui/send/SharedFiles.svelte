<!-- What is being shared. Until someone accepts, files can be added and removed. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import { pictured } from '../../../shared/media.ts'
  import { inert } from '../../../shared/names.ts'
  import { withAdded, withRechosen } from '../../sending/change-items.ts'
  import type { FileItem, Item } from '../../sending/item.ts'
  import { notify } from '../../worker-client/notify.ts'
  import FileButton from '../parts/FileButton.svelte'
  import Grid from '../parts/Grid.svelte'
  import Icon from '../parts/Icon.svelte'
  import Name from '../parts/Name.svelte'
  import Notice from '../parts/Notice.svelte'
  import Picture from '../parts/Picture.svelte'
  import Problem from '../parts/Problem.svelte'
  import Rows from '../parts/Rows.svelte'
  import { supplyThumbnails, thumbnailsOf } from '../state/sent-thumbnails.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'

  const { share }: { share: Share } = $props()

  const items = $derived(share.items as FileItem[])
  const thumbnails = $derived(thumbnailsOf(share))
  const tiles = $derived(pictured(items).map((index) => items[index]!))
  const rows = $derived(items.length > 1 ? items.filter((item) => !tiles.includes(item)) : [])
  const editable = $derived(share.status.editable === true && share.served !== undefined)
  const removable = $derived(editable && items.length > 1)
  /** The link comes first. */
  const ready = $derived(share.status.state === 'open' && share.served === items)

  let removed = $state.raw<FileItem>()
  let unmatched = $state(false)

  $effect(() => {
    const list = items
    if (ready) untrack(() => void supplyThumbnails(share, list))
  })

  $effect(() => {
    if (share.refused) notify(t.chooseAgain, inert(share.refused), `job-${share.id}`)
  })

  const nameOf = ({ path }: FileItem): string => inert(path.join('/'))

  function remove(item: FileItem): void {
    removed = item
    share.change(items.filter((other) => other !== item))
  }

  function add(added: Item[]): void {
    removed = undefined
    share.change(withAdded(items, added))
  }

  function rechoose(again: Item[]): void {
    const changed = withRechosen(items, again, share.refused ?? '')
    unmatched = changed === null
    if (changed) share.change(changed)
  }
</script>

{#snippet removeButton(item: FileItem, look: string)}
  {#if removable}
    <button
      type="button"
      class={look}
      data-testid="remove-file"
      aria-label={t.remove(nameOf(item))}
      onclick={() => remove(item)}
    >
      <Icon name="cross" />
    </button>
  {/if}
{/snippet}

{#if tiles.length > 0 || rows.length > 0 || editable || share.refused}
  <div class="part stack" data-testid="shared-files">
    {#if tiles.length > 0}
      <Grid {tiles} rows={1.45}>
        {#snippet tile(item)}
          <Picture
            name={item.path.at(-1)!}
            jpeg={item.kind === 'file' ? thumbnails.get(item.file) : null}
          />
          {@render removeButton(item, 'corner')}
        {/snippet}
      </Grid>
    {/if}
    {#if rows.length > 0}
      <Rows {rows}>
        {#snippet row(item)}
          <span class="grow"><Name text={nameOf(item)} /></span>
          {#if item.kind === 'file'}<span class="small">{formatSize(item.file.size)}</span>{/if}
          {@render removeButton(item, 'button quiet square')}
        {/snippet}
      </Rows>
    {/if}
    {#if editable}
      <div class="row edits">
        <FileButton testid="add-files" look="quiet" onchosen={(added) => added.then(add)}>
          <Icon name="plus" />{t.addFiles}
        </FileButton>
        {#if removed}
          <button
            type="button"
            class="button quiet"
            data-testid="undo-remove"
            onclick={() => add([removed!])}
          >
            {t.undoRemove}
          </button>
        {/if}
      </div>
    {/if}
    {#if share.changeProblem === 'accepted'}
      <Notice tone="bad">{t.tooLateToChange}</Notice>
    {:else if share.changeProblem}
      <Problem error={share.changeProblem} />
    {/if}
    {#if share.refused}
      <Notice tone="warn" testid="file-refused">
        {unmatched ? t.notThatFile : t.fileRefused}
        <b><Name text={inert(share.refused)} /></b>
        {#snippet action()}
          <FileButton testid="choose-again" onchosen={(again) => again.then(rechoose)}>
            {t.chooseAgain}
          </FileButton>
        {/snippet}
      </Notice>
    {/if}
  </div>
{/if}

<style>
  .edits {
    justify-content: space-between;
    margin: calc(-1 * var(--space-3));
    margin-top: calc(-1 * var(--space-2));
  }
</style>
