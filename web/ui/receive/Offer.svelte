<script lang="ts">
  import { toFerryError, type ErrorInfo } from '../../../shared/errors.ts'
  import { pictured } from '../../../shared/media.ts'
  import { canPick, pickPlace } from '../../worker-client/pickers.ts'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import type { Receive } from '../state/receive.svelte.ts'
  import type { Selection } from '../state/selection.svelte.ts'
  import { unusualIn } from '../state/unusual.ts'
  import { formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'
  import FileTree from './FileTree.svelte'
  import OfferPictures from './OfferPictures.svelte'
  import UnusualList from './UnusualList.svelte'

  const { receive, selection }: { receive: Receive; selection: Selection } = $props()

  const { offer, root } = $derived(selection)
  const tally = $derived(selection.tally(root))
  const chosen = $derived(selection.chosen())
  const resumes = $derived(offer.held !== undefined && isSame(offer.held.chosen, chosen))
  const renamed = $derived(root.leaves.filter((index) => offer.names[index]?.renamed).length)
  const unusual = $derived(unusualIn(offer))
  const pictures = $derived(offer.thumbnails ? pictured(offer.entries) : [])
  const tooLarge = $derived(!selection.fits)

  let pickProblem = $state.raw<ErrorInfo>()

  function isSame(a: number[], b: number[]): boolean {
    return a.length === b.length && a.every((index, at) => index === b[at])
  }

  async function pick(): Promise<void> {
    try {
      const picked = await pickPlace(offer, chosen)
      if (picked) receive.accept(selection, { chosen, picked })
    } catch (error) {
      pickProblem = toFerryError(error, 'storage-failed').info
    }
  }
</script>

{#if receive.changed}<Notice tone="warn" testid="offer-changed">{t.offerChanged}</Notice>{/if}
{#if pictures.length > 0}<OfferPictures {receive} {selection} {pictures} />{/if}
{#if offer.entries.length > 1 || renamed > 0 || receive.summary?.icon === 'folder'}
  <div class="list">
    {#if root.leaves.length > 1}
      <label class="check all">
        <input
          type="checkbox"
          checked={tally.ticked === root.leaves.length}
          indeterminate={tally.ticked > 0 && tally.ticked < root.leaves.length}
          onchange={({ currentTarget }) => selection.set(root, currentTarget.checked)}
        />
        <span class="grow">{t.everything}</span>
        <span class="small" data-testid="offer-total">
          {t.files(tally.files)} · {formatSize(tally.bytes)}
        </span>
      </label>
    {/if}
    <div class="scroller" class:short={pictures.length > 0}>
      <FileTree {selection} parent={root} />
    </div>
  </div>
{/if}

<UnusualList found={unusual.hidden} title={t.hidden} testid="hidden-entries" />
<UnusualList found={unusual.executable} title={t.executable} testid="executable-entries" />
{#if renamed > 1}<Notice>{t.renamed(renamed)}</Notice>{/if}
{#if offer.open}<Notice tone="warn">{t.openOfferWarning}</Notice>{/if}
{#if resumes && offer.held}<Notice testid="held">
    {t.held(formatSize(offer.held.bytes))}
  </Notice>{/if}
{#if offer.maxBytes !== null}
  {@const limit = formatSize(offer.maxBytes)}
  <Notice tone={tooLarge ? 'bad' : 'plain'} testid="size-limit">
    {tooLarge ? t.overLimit(limit) : t.sizeLimit(limit)}
  </Notice>
{/if}
{#if pickProblem}<Problem error={pickProblem} />{/if}

<div class="row wrap answers">
  <button
    type="button"
    class="button primary"
    data-testid="accept"
    disabled={tally.ticked === 0 || tooLarge}
    onclick={() => receive.acceptTicked(selection)}
  >
    <Icon name="save" />{resumes ? t.resume : t.accept}
  </button>
  {#if canPick(offer, chosen)}
    <button
      type="button"
      class="button"
      data-testid="accept-pick"
      disabled={tally.ticked === 0}
      onclick={pick}
    >
      {t.saveTo}
    </button>
  {/if}
  <button
    type="button"
    class="button"
    data-testid="decline"
    onclick={() => receive.decline(selection)}
  >
    {t.decline}
  </button>
</div>

<style>
  .list {
    border: 1px solid var(--line);
    border-radius: var(--round-s);
    overflow: hidden;
  }

  .all {
    background: var(--sunk);
    font-weight: 600;
    padding: var(--space-1) var(--space-3);
  }

  .all .small {
    font-weight: 400;
  }

  .scroller {
    max-height: 19rem;
    overflow-y: auto;
    padding: var(--space-1) var(--space-3);
    position: relative;
  }

  .short {
    max-height: 7.5rem;
  }

  .answers {
    margin-bottom: calc(-1 * var(--space-1));
  }

  .answers .button {
    flex-grow: 1;
    min-height: 3rem;
  }

  .answers .primary {
    flex-basis: min(100%, 19rem);
    font-size: var(--text-l);
  }
</style>
