<!-- The copies that this browser has left, apart from those that a card on the page shows. -->
<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import type { LeftView } from '../../worker/messages.ts'
  import CopyButton from '../parts/CopyButton.svelte'
  import Name from '../parts/Name.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { formatMoment, formatSize } from '../text/format.ts'
  import { t } from '../text/language.ts'

  const REFRESH_MS = 10_000

  const online = $derived(connection.status.state === 'online')

  function refresh(): void {
    if (online && !document.hidden) connection.send({ type: 'refresh-left' })
  }

  $effect(() => {
    refresh()
    const timer = setInterval(refresh, REFRESH_MS)
    return () => clearInterval(timer)
  })

  function titleOf({ kind, name, files }: LeftView): string {
    if (kind === 'text') return t.text
    return kind === 'several' ? t.andMore(inert(name), Math.max(1, files - 1)) : inert(name)
  }
</script>

<svelte:document onvisibilitychange={refresh} />

<section class="card inset stack" aria-labelledby="left-parcels">
  <h2 id="left-parcels">{t.leftParcels}</h2>
  <ul class="stack">
    {#each jobs.left as parcel (parcel.id)}
      {@const { id, state, served, downloads, expiresAt } = parcel}
      <li class="row wrap" data-testid="parcel" data-state={state} data-served={served}>
        <div class="what">
          <p><Name text={titleOf(parcel)} /></p>
          <p class="small" data-testid={state === 'kept' ? 'left' : undefined}>
            {formatSize(parcel.bytes ?? 0)} ·
            {state === 'kept' ? t.keptUntil(formatMoment(expiresAt!)) : t.leftStates[state]}
          </p>
          {#if state !== 'unfinished' && state !== 'share-taken'}
            <p class="small">{t.collected(served, downloads)}</p>
          {/if}
          {#if !parcel.current}<p class="small" data-testid="last-known">{t.lastKnown}</p>{/if}
        </div>
        {#if state === 'kept'}
          <CopyButton
            text="{connection.addresses.linkBase}#{parcel.fragment}"
            label={t.copyLink}
            look="plain"
          />
        {/if}
        {#if state === 'kept' || state === 'unfinished'}
          <button
            type="button"
            class="button"
            data-testid="revoke"
            onclick={() => connection.send({ type: 'revoke-left', parcel: id })}
          >
            {t.revoke}
          </button>
        {:else if state !== 'revoking'}
          <button
            type="button"
            class="button"
            data-testid="forget-parcel"
            onclick={() => connection.send({ type: 'forget-left', parcel: id })}
          >
            {t.dismiss}
          </button>
        {/if}
      </li>
    {/each}
  </ul>
</section>

<style>
  .what {
    flex: 1 1 16rem;
  }
</style>
