<script lang="ts">
  import { itemsFromFiles } from '../../worker-client/collect-items.ts'
  import Disclosure from '../parts/Disclosure.svelte'
  import Icon from '../parts/Icon.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import FerryPicture from './FerryPicture.svelte'

  /** Steps back while there are shares or transfers above it. */
  const { compact }: { compact: boolean } = $props()

  let writing = $state(false)
  let text = $state('')

  async function onchange(event: { currentTarget: HTMLInputElement }): Promise<void> {
    const input = event.currentTarget
    // A dismissed dialog is no error, but a folder in which the browser shows no file is.
    if (!input.files || (input.files.length === 0 && !input.webkitdirectory)) return
    await jobs.share(itemsFromFiles(input.files))
    input.value = ''
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    void jobs.share([{ kind: 'text', text }])
    text = ''
    writing = false
  }
</script>

<section class="card" class:compact class:aside={compact} aria-labelledby="send">
  <h2 id="send" class:unseen={!compact}>{compact ? t.sendMore : t.send}</h2>
  {#if !compact}<FerryPicture />{/if}
  <div class="stack quay">
    <div class="ways">
      <label class="button files" class:primary={!compact && !writing}>
        <Icon name="plus" />{t.chooseFiles}
        <input class="unseen" type="file" multiple data-testid="file-input" {onchange} />
      </label>
      <label class="button">
        <Icon name="folder" />{t.chooseFolder}
        <input class="unseen" type="file" webkitdirectory data-testid="folder-input" {onchange} />
      </label>
      <button
        type="button"
        class="button"
        aria-expanded={writing}
        data-testid="text-open"
        onclick={() => (writing = !writing)}
      >
        <Icon name="text" />{t.writeText}
      </button>
    </div>
    {#if writing}
      <form class="stack" {onsubmit}>
        <textarea
          class="field"
          rows="4"
          required
          aria-label={t.textToSend}
          placeholder={t.textToSend}
          data-testid="text-input"
          bind:value={text}
          {@attach (area) => area.focus()}></textarea>
        <button class="button primary" data-testid="text-submit">{t.shareText}</button>
      </form>
    {:else if !compact}
      <p class="small hint">{t.dropHint}</p>
    {/if}
    {#if jobs.sendProblem === 'openOneFile'}
      <Notice tone="bad">{t.openOneFile}</Notice>
    {:else if jobs.sendProblem}
      <Problem error={jobs.sendProblem} />
    {/if}
    {#if jobs.cutOff.length > 0}
      <Notice testid="cut-off">{t.reselect} <b><bdi>{jobs.cutOff.join(', ')}</bdi></b></Notice>
    {/if}
  </div>

  <div class="settings">
    <Disclosure label={t.options}>
      {#await import('./NextRules.svelte') then { default: NextRules }}
        <NextRules />
      {:catch}
        <Notice tone="bad">{t.pageIncomplete}</Notice>
      {/await}
    </Disclosure>
    {#if jobs.openMode}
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
    {/if}
  </div>
</section>

<style>
  section {
    overflow: hidden;
  }

  .compact {
    margin-top: var(--space-4);
  }

  .compact h2 {
    font-size: 1rem;
    padding: var(--inset) var(--inset) var(--space-3);
  }

  .quay {
    background: var(--water);
    padding: var(--space-4) var(--inset) var(--inset);
    position: relative;
  }

  .compact .quay {
    background: none;
    padding-block: 0;
  }

  .ways {
    display: grid;
    gap: var(--space-2);
    grid-template-columns: 1fr 1fr;
  }

  .files {
    grid-column: span 2;
  }

  section:not(.compact) .ways {
    margin-inline: auto;
    max-width: 22rem;
    width: 100%;
  }

  section:not(.compact) .files {
    font-size: var(--text-l);
    min-height: 3.5rem;
  }

  .hint {
    display: none;
    text-align: center;
  }

  @media (hover: hover) {
    .hint {
      display: block;
    }
  }

  @media (min-width: 36rem) {
    .compact .ways {
      grid-template-columns: repeat(4, 1fr);
    }
  }

  .settings {
    padding: var(--space-1) var(--inset);
  }

  .open {
    padding-block: var(--space-1) var(--space-4);
  }
</style>
