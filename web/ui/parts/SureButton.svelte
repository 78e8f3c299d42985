<!-- For what cannot be undone: a second tap, in another place, confirms it. -->
<script lang="ts">
  import { t } from '../text/language.ts'

  interface Props {
    label: string
    /** On the button that confirms. */
    sure: string
    /** The button that confirms adds `-confirm`. */
    testid: string
    onsure: () => void
  }

  const { label, sure, testid, onsure }: Props = $props()
  let asking = $state(false)
</script>

<div class="row wrap">
  <button
    type="button"
    class="button"
    aria-expanded={asking}
    data-testid={testid}
    onclick={() => (asking = !asking)}
  >
    {label}
  </button>
  {#if asking}
    <button type="button" class="button primary" data-testid="{testid}-confirm" onclick={onsure}>
      {sure}
    </button>
    <button type="button" class="button quiet" onclick={() => (asking = false)}>{t.cancel}</button>
  {/if}
</div>
