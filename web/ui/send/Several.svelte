<!-- Says how many people a link is for, beside the switch that changes it. -->
<script lang="ts">
  import type { Rules } from '../state/share.svelte.ts'
  import { t } from '../text/language.ts'

  const { rules, onchange }: { rules: Rules; onchange: (rules: Rules) => void } = $props()
</script>

<div class="row wrap">
  <p class="small" data-testid="for-whom">{t.forWhom(rules.downloads)}</p>
  <label class="check">
    <input
      type="checkbox"
      checked={rules.downloads !== 1}
      onchange={({ currentTarget }) =>
        onchange({ ...rules, downloads: currentTarget.checked ? null : 1 })}
    />
    {t.several}
  </label>
</div>

<style>
  div {
    gap: 0 var(--space-3);
  }
</style>
