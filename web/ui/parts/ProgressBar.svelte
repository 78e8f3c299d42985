<script lang="ts">
  import type { TransferStatus } from '../../../shared/transfer/status.ts'
  import { fractionOf } from '../state/transfer.ts'
  import { formatPercent, formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'
  import Mark from './Mark.svelte'

  /** Longer than any card. As an image, it would have to be loaded just as a transfer starts. */
  const WAVE = `M-10 4q5 4 10 0${'t10 0'.repeat(240)}`

  const { status }: { status: TransferStatus } = $props()

  const fraction = $derived(status.state === 'done' ? 1 : fractionOf(status.progress))
  const adrift = $derived(fraction === null && status.progress.bytes > 0)
</script>

<!-- The ferry moves in steps, with no transition: drawing frames would take time from the cipher. -->
<div
  class="crossing {status.state}"
  role="progressbar"
  aria-label={t.progress}
  aria-valuenow={fraction === null ? undefined : Math.floor(fraction * 100)}
  aria-valuetext={fraction === null ? formatSize(status.progress.bytes) : formatPercent(fraction)}
  style:--way={adrift ? 0.5 : (fraction ?? 0)}
>
  <svg class="water" aria-hidden="true"><path d={WAVE} /></svg>
  {#if !adrift}<svg class="water wake" aria-hidden="true"><path d={WAVE} /></svg>{/if}
  <div class="ferry"><Mark /></div>
</div>

<style>
  .crossing {
    --ferry: 2.125rem;
    --at: calc((100% - var(--ferry)) * var(--way));

    height: 2.25rem;
    position: relative;
  }

  .water {
    bottom: 0;
    fill: none;
    height: 8px;
    position: absolute;
    stroke: var(--water-deep);
    stroke-width: 2.5;
    width: 100%;
  }

  .wake {
    stroke: var(--sea);
    width: calc(var(--at) + var(--ferry));
  }

  .ferry {
    bottom: 7px;
    left: var(--at);
    position: absolute;
    width: var(--ferry);
  }

  .reconnecting .ferry {
    opacity: 0.5;
  }

  @media (forced-colors: active) {
    .wake {
      stroke: Highlight;
    }
  }
</style>
