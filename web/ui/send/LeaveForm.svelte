<!-- Offers to leave a copy, with the keeper's limits. -->
<script lang="ts">
  import type { Terms } from '../../../shared/parcel/messages.ts'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import type { Share } from '../state/share.svelte.ts'
  import { formatSize, formatSpan } from '../text/format.ts'
  import { t } from '../text/language.ts'

  const HOUR_MS = 3_600_000
  const USUAL_MS = 24 * HOUR_MS
  const LIFETIMES_MS = [1, 24, 3 * 24, 7 * 24, 30 * 24].map((hours) => hours * HOUR_MS)
  const COUNTS = [1, 2, 5, 10, 50]

  const { share, terms }: { share: Share; terms: Terms } = $props()

  let chosenMs = $state(USUAL_MS)
  let token = $state('')

  const { rules } = $derived(share)
  const error = $derived(share.status.copy?.error)
  const lifetimes = $derived([
    ...LIFETIMES_MS.filter((ms) => ms < terms.maxLifetime),
    terms.maxLifetime,
  ])
  const lifetime = $derived(Math.min(chosenMs, terms.maxLifetime))
  const counts = $derived(
    rules.downloads === null || COUNTS.includes(rules.downloads)
      ? COUNTS
      : [rules.downloads, ...COUNTS],
  )
  const asksToken = $derived(
    error?.code === 'keeper-token' || (terms.needsToken && !connection.hasKeeperToken),
  )

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    if (asksToken) connection.setKeeperToken(token.trim())
    share.leave(lifetime)
  }
</script>

<form class="well stack" data-testid="leave-form" {onsubmit}>
  <div class="stack tight">
    <h3>{t.leaveTitle}</h3>
    <p class="small">{t.leaveIntro(formatSize(terms.maxBytes))}</p>
  </div>
  {#if share.bytes > terms.maxBytes}
    <Notice testid="leave-barred">{t.leaveTooLarge}</Notice>
  {:else if rules.approve}
    <Notice testid="leave-barred">{t.leaveNeedsNoApproval}</Notice>
  {:else}
    <div class="row fields">
      <label class="stack tight grow">
        <span class="label">{t.leaveHowLong}</span>
        <select
          class="field"
          data-testid="leave-time"
          value={String(lifetime)}
          onchange={({ currentTarget }) => (chosenMs = Number(currentTarget.value))}
        >
          {#each lifetimes as ms (ms)}<option value={String(ms)}>{formatSpan(ms)}</option>{/each}
        </select>
      </label>
      <label class="stack tight grow">
        <span class="label">{t.leaveHowMany}</span>
        <select
          class="field"
          data-testid="leave-count"
          value={String(rules.downloads ?? '')}
          onchange={({ currentTarget }) =>
            share.setRules({ ...rules, downloads: Number(currentTarget.value) || null })}
        >
          {#each counts as count (count)}<option value={String(count)}>
              {t.people(count)}
            </option>{/each}
          <option value="">{t.anyone}</option>
        </select>
      </label>
    </div>
    {#if asksToken}
      <label class="stack tight">
        <span class="label">{t.keeperToken}</span>
        <input
          class="field"
          type="password"
          required
          autocomplete="off"
          data-testid="keeper-token"
          bind:value={token}
        />
      </label>
    {/if}
    {#if error}
      <Problem {error} />
    {:else if share.bytes > terms.room}
      <Notice tone="warn" testid="leave-no-room">{t.errors['keeper-full']}</Notice>
    {/if}
    <button class="button" data-testid="leave-copy">{t.leaveCopy}</button>
  {/if}
</form>

<style>
  h3 {
    font-size: inherit;
    font-weight: 600;
    margin: 0;
  }

  .fields {
    align-items: end;
  }

  .fields > * {
    flex-basis: 0;
  }
</style>
