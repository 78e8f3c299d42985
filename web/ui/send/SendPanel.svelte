<script lang="ts">
  import Disclosure from '../parts/Disclosure.svelte'
  import FileButton from '../parts/FileButton.svelte'
  import Icon from '../parts/Icon.svelte'
  import Later from '../parts/Later.svelte'
  import Notice from '../parts/Notice.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import FerryPicture from './FerryPicture.svelte'
  import SendProblems from './SendProblems.svelte'
  import TextForm from './TextForm.svelte'

  /** Steps back while there are shares or transfers above it. */
  const { compact }: { compact: boolean } = $props()

  let writing = $state(false)
  let text = $state('')
</script>

<section class="card" class:compact class:aside={compact} aria-labelledby="send">
  <h2 id="send" class:unseen={!compact}>{compact ? t.sendMore : t.send}</h2>
  {#if !compact}<FerryPicture />{/if}
  <div class="stack quay">
    <div class="ways">
      <FileButton
        testid="file-input"
        look="files {compact || writing ? '' : 'primary'}"
        onchosen={(items) => jobs.share(items)}
      >
        <Icon name="plus" />{t.chooseFiles}
      </FileButton>
      <FileButton testid="folder-input" folder onchosen={(items) => jobs.share(items)}>
        <Icon name="folder" />{t.chooseFolder}
      </FileButton>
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
      <TextForm
        action={t.shareText}
        testid="text"
        bind:text
        onwritten={(items) => ((writing = false), jobs.share(items))}
      />
    {:else if !compact}
      <p class="small hint">{t.dropHint}</p>
    {/if}
    <SendProblems />
    {#if jobs.cutOff.length > 0}
      <Notice testid="cut-off">{t.reselect} <b><bdi>{jobs.cutOff.join(', ')}</bdi></b></Notice>
    {/if}
  </div>

  <div class="settings">
    <Disclosure label={t.options}>
      <Later part={import('./NextRules.svelte')} />
    </Disclosure>
    {#if jobs.openMode}
      <Later part={import('./NextTopic.svelte')} />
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

  .ways > :global(.files) {
    grid-column: span 2;
  }

  section:not(.compact) .ways {
    margin-inline: auto;
    max-width: 22rem;
    width: 100%;
  }

  section:not(.compact) :global(.files) {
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
</style>
