<!-- Why what was chosen, now or before a reload, is not on its way. -->
<script lang="ts">
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
</script>

{#if jobs.sendProblem === 'openOneFile'}
  <Notice tone="bad">{t.openOneFile}</Notice>
{:else if jobs.sendProblem}
  <Problem error={jobs.sendProblem} />
{/if}
{#if jobs.unsent.length > 0}
  <Notice testid="unsent">{t.unsent} <b><bdi>{jobs.unsent.join(', ')}</bdi></b></Notice>
{/if}
