<script lang="ts">
  import type { Snippet } from 'svelte'
  import type { ErrorInfo } from '../../../shared/errors.ts'
  import { inert } from '../../../shared/names.ts'
  import { t } from '../text/language.ts'
  import Notice from './Notice.svelte'

  const MAX_DETAIL = 300

  const { error, action }: { error: ErrorInfo; action?: Snippet } = $props()
</script>

<Notice tone="bad" {action}>
  {t.errors[error.code]}
  {#if error.detail}
    (<bdi>{inert(error.detail.slice(0, MAX_DETAIL))}</bdi>)
  {/if}
  {#if error.suggestion}
    {t.didYouMean(error.suggestion)}
  {/if}
</Notice>
