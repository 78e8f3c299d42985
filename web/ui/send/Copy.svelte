<!-- A share's copy: on its way to the keeper, and then safe there. -->
<script lang="ts">
  import { untrack } from 'svelte'
  import type { CopyStatus } from '../../../shared/transfer/status.ts'
  import { notify } from '../../worker-client/notify.ts'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import ProgressBar from '../parts/ProgressBar.svelte'
  import Spinner from '../parts/Spinner.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { speaker } from '../state/speaker.svelte.ts'
  import { fractionOf } from '../state/transfer.ts'
  import { formatDuration, formatMoment, formatPercent, formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'

  const { share, copy }: { share: Share; copy: CopyStatus } = $props()

  const { upload } = $derived(copy)
  const { bytes, total, secondsLeft } = $derived(upload.progress)
  const left = $derived(copy.state === 'left')

  $effect(() => {
    const news = left ? t.safeToClose : t.leaving
    untrack(() => {
      speaker.say(`${share.summary.title}: ${news}`)
      if (left) notify(news, share.summary.title, `job-${share.id}`)
    })
  })

  /** It takes the place of a taller form, which may have been scrolled to its end. */
  function reveal(box: HTMLElement): void {
    box.scrollIntoView({ block: 'nearest' })
  }
</script>

{#if left}
  <div class="well stack" data-testid="left">
    <div class="stack tight">
      <p class="row state safe"><Icon name="tick" />{t.safeToClose}</p>
      <p class="small">{t.keptUntil(formatMoment(copy.expiresAt!))}</p>
      <p class="small" data-testid="collected">
        {t.collected(copy.served, share.status.policy.downloads)}
      </p>
    </div>
    <button type="button" class="button" data-testid="revoke" onclick={() => share.cancel()}>
      {t.revoke}
    </button>
  </div>
{:else}
  <div
    class="well stack"
    {@attach reveal}
    data-testid="leaving"
    data-bytes={bytes}
    data-wire-bytes={upload.wireBytes}
  >
    <div class="stack tight">
      <p class="row state">
        {#if upload.state !== 'transferring' || bytes === total}<Spinner />{/if}
        <span class="grow">{t.leaving}</span>
        <span>{formatPercent(fractionOf(upload.progress) ?? 0)}</span>
      </p>
      <ProgressBar status={upload} />
      <p class="small">
        {t.amount(formatSize(bytes), formatSize(total ?? bytes))}
        {#if secondsLeft}· {t.timeLeft(formatDuration(secondsLeft))}{/if}
      </p>
    </div>
    {#if upload.error && !connection.explains(upload.error)}
      <Notice tone="warn" testid="keeper-away">{t.keeperAway}</Notice>
    {/if}
    <p class="small">{t.leavingHint}</p>
    {#if copy.stoppable}
      <button
        type="button"
        class="button"
        data-testid="stop-leaving"
        onclick={() => share.stopLeaving()}
      >
        {t.stopLeaving}
      </button>
    {/if}
  </div>
{/if}

<style>
  .state {
    font-variant-numeric: tabular-nums;
    font-weight: 600;
  }

  .safe {
    color: var(--good);
  }
</style>
