<script lang="ts">
  import type { Rules } from '../state/share.svelte.ts'
  import { formatDuration } from '../text/format.ts'
  import { t } from '../text/language.ts'

  const LIFETIMES_MS = [1, 10, 60, 8 * 60, 24 * 60].map((minutes) => minutes * 60_000)

  interface Props {
    rules: Rules
    /** An open share cannot ask for approval: its protocol has no word for it. */
    open: boolean
    onchange: (rules: Rules) => void
  }

  const { rules, open, onchange }: Props = $props()

  // A limit of 1 must not take the field away from under the cursor.
  let limiting = $state(false)
  const several = $derived(limiting || rules.downloads !== 1)

  const lifetimes = $derived(
    rules.lifetimeMs === null || LIFETIMES_MS.includes(rules.lifetimeMs)
      ? LIFETIMES_MS
      : [rules.lifetimeMs, ...LIFETIMES_MS],
  )

  function setLimit(field: HTMLInputElement): void {
    limiting = true
    if (field.reportValidity()) {
      onchange({ ...rules, downloads: field.value === '' ? null : field.valueAsNumber })
    }
  }
</script>

<div class="rules">
  <div>
    {#if !open}
      <label class="check">
        <input
          type="checkbox"
          checked={rules.approve}
          onchange={({ currentTarget }) => onchange({ ...rules, approve: currentTarget.checked })}
        />
        {t.requireApproval}
      </label>
    {/if}
  </div>
  <div class="row fields">
    {#if several}
      <label class="stack tight grow">
        <span class="label">{t.downloadLimit}</span>
        <input
          class="field"
          type="number"
          min="1"
          max="1000000"
          placeholder={t.noLimit}
          value={rules.downloads}
          onchange={({ currentTarget }) => setLimit(currentTarget)}
        />
      </label>
    {/if}
    <label class="stack tight grow">
      <span class="label">{t.expiry}</span>
      <select
        class="field"
        value={String(rules.lifetimeMs ?? '')}
        onchange={({ currentTarget }) =>
          onchange({ ...rules, lifetimeMs: Number(currentTarget.value) || null })}
      >
        <option value="">{t.never}</option>
        {#each lifetimes as ms (ms)}
          <option value={String(ms)}>{formatDuration(ms / 1000, 'long')}</option>
        {/each}
      </select>
    </label>
  </div>
</div>

<style>
  .rules {
    align-items: end;
    display: grid;
    gap: var(--space-2) var(--space-5);
    grid-template-columns: repeat(auto-fit, minmax(min(100%, 16rem), 1fr));
  }

  .fields {
    align-items: end;
  }
</style>
