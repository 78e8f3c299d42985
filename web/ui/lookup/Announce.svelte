<script lang="ts">
  import { inert } from '../../../shared/names.ts'
  import Problem from '../parts/Problem.svelte'
  import Spinner from '../parts/Spinner.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { t } from '../text/language.ts'
  import Key from './Key.svelte'
  import { tasks } from './tasks.svelte.ts'

  const FIELDS = [
    ['topic', t.announceTopic],
    ['data', t.announceData],
    ['seed', t.announceSeed],
  ] as const

  const form = $state({ topic: '', data: '', seed: '' })

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    const { topic, data, seed } = form
    tasks.announce({ topic, data: data || undefined, seed: seed || undefined })
  }
</script>

<section class="card inset stack" aria-labelledby="announce">
  <div class="stack tight">
    <h2 id="announce">{t.announceTitle}</h2>
    <p class="small">{t.announceIntro}</p>
  </div>
  <form class="stack" {onsubmit}>
    {#each FIELDS as [name, label] (name)}
      <label class="stack tight">
        <span class="label">{label}</span>
        <input
          class="field"
          required={name === 'topic'}
          autocomplete="off"
          autocapitalize="none"
          spellcheck="false"
          data-testid="announce-{name}"
          bind:value={form[name]}
        />
      </label>
    {/each}
    <button class="button submit" data-testid="announce-submit">{t.announce}</button>
  </form>

  {#each tasks.announcements as announcement (announcement.id)}
    {@const { request, result, error } = announcement}
    <div class="stack announcement" data-testid="announcement">
      <div class="row">
        {#if !result && !error}<Spinner />{/if}
        <p class="grow" role="status">
          <b>{error ? t.notAnnounced : result ? t.announced : t.announcing}</b>
          <bdi>{inert(request.topic)}</bdi>
        </p>
        <button type="button" class="button" onclick={() => tasks.withdraw(announcement)}>
          {error ? t.dismiss : t.stop}
        </button>
      </div>
      {#if error}
        {#if !connection.explains(error)}<Problem {error} />{/if}
      {:else if result}
        <Key
          publicKey={result.publicKey}
          facts={[
            [t.resolvedTopic, result.topic],
            [t.data, request.data && inert(request.data)],
            ['seq', result.seq?.toString()],
          ]}
        />
      {/if}
    </div>
  {/each}
</section>

<style>
  .submit {
    align-self: start;
  }

  .announcement {
    border-top: 1px solid var(--line);
    padding-top: var(--space-3);
  }
</style>
