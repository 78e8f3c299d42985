<script lang="ts">
  import type { Snippet } from 'svelte'
  import { type ErrorInfo, MESSAGES } from '../../../shared/errors.ts'
  import { inert } from '../../../shared/names.ts'
  import { t } from '../text/language.ts'
  import Notice from './Notice.svelte'

  const MAX_DETAIL = 300

  const { error, action }: { error: ErrorInfo; action?: Snippet } = $props()
  const detail = $derived(inert(error.detail?.slice(0, MAX_DETAIL) ?? ''))
</script>

<Notice tone="bad" {action}>
  {#if error.suggestion}
    {t.didYouMean(detail, error.suggestion)}
  {:else}
    {error.step ? t.steps[error.step] : (t.errors[error.code] ?? MESSAGES[error.code])}
    {#if detail}(<bdi>{detail}</bdi>){/if}
  {/if}
</Notice>
