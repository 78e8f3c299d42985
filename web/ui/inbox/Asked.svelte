<!-- What a request link opens: the asker's note, and one chooser. -->
<script lang="ts">
  import { onMount } from 'svelte'
  import type { ErrorInfo } from '../../../shared/errors.ts'
  import FileButton from '../parts/FileButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Problem from '../parts/Problem.svelte'
  import TextPreview from '../receive/TextPreview.svelte'
  import SendProblems from '../send/SendProblems.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import Awaiting from './Awaiting.svelte'

  const { link }: { link: string } = $props()

  let heard = $state.raw<{ note?: string; awaiting?: ErrorInfo }>({})
  let error = $state.raw<ErrorInfo>()

  const own = $derived(jobs.all.filter(({ party }) => party?.id === link))
  const sending = $derived(own.some(({ over }) => !over))

  onMount(() => {
    const begin = (): void => connection.send({ type: 'read-note', id, link })
    const id = connection.open({
      begin,
      take(report) {
        if (report.type === 'note') heard = report
        if (report.type === 'failed') error = report.error
      },
    })
    begin()
    return () => connection.close(id)
  })
</script>

<section class="card inset stack" aria-labelledby="asked">
  <h1 id="asked">{t.askedTitle}</h1>
  {#if heard.note?.trim()}
    <div class="stack tight">
      <p class="label">{t.theirNote}</p>
      <TextPreview text={heard.note} testid="asker-note" />
    </div>
  {/if}
  {#if error}
    <Problem {error} />
  {:else}
    <FileButton
      testid="file-input"
      look="choose {own.length === 0 ? 'primary' : ''}"
      onchosen={(items) => jobs.share(items)}
    >
      <Icon name="plus" />{t.chooseFiles}
    </FileButton>
    <p class="small">{t.askedHint}</p>
    {#if heard.awaiting && !sending}
      <Awaiting party={{ kind: 'link', id: link }} why={heard.awaiting} />
    {/if}
  {/if}
  <SendProblems />
  <button
    type="button"
    class="button quiet"
    data-testid="leave-request"
    onclick={() => jobs.leaveRequest()}
  >
    {t.somethingElse}
  </button>
</section>

<style>
  h1 {
    font-size: var(--text-xl);
  }

  section :global(.choose) {
    font-size: var(--text-l);
    min-height: 3.5rem;
  }

  section :global(pre) {
    font: inherit;
  }

  .quiet {
    align-self: start;
    margin: calc(-1 * var(--space-2)) calc(-1 * var(--space-3));
  }
</style>
