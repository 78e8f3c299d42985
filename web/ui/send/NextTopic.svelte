<!-- The topic of the next open share. -->
<script lang="ts">
  import Notice from '../parts/Notice.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
</script>

<div class="stack open">
  <Notice tone="warn">{t.openWarning}</Notice>
  <label class="stack tight">
    <span class="label">{t.topic}</span>
    <input
      class="field"
      placeholder={t.topicRandom}
      autocapitalize="none"
      spellcheck="false"
      data-testid="open-topic"
      bind:value={jobs.topic}
    />
  </label>
</div>

<style>
  .open {
    padding-block: var(--space-1) var(--space-4);
  }
</style>
