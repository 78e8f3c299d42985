<!-- Says why an inbox has yet to answer. -->
<script lang="ts">
  import type { ErrorInfo } from '../../../shared/errors.ts'
  import type { Party } from '../../worker/inbox/messages.ts'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { whyWaiting } from './party.ts'

  const { party, why }: { party: Party; why: ErrorInfo } = $props()
  const words = $derived(whyWaiting(party, why))
</script>

{#if words}
  <Notice testid="awaiting">{words}</Notice>
{:else if !connection.explains(why)}
  <Problem error={why} />
{/if}
