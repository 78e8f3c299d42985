<script lang="ts">
  import { ignore } from '../../../shared/async.ts'
  import Icon from '../parts/Icon.svelte'
  import Later from '../parts/Later.svelte'
  import Notice from '../parts/Notice.svelte'
  import Problem from '../parts/Problem.svelte'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'
  import { completion, correct, extend } from './typing.ts'

  const { compact }: { compact: boolean } = $props()

  let field: HTMLInputElement
  let completeWord = $state<(prefix: string) => string[]>()
  let focused = $state(false)
  let active = $state(-1)
  let scanning = $state(false)
  // Plain HTTP has no camera.
  const canScan = navigator.mediaDevices !== undefined

  const words = $derived(
    completeWord && focused && !jobs.inputIsOpen ? completion(jobs.input, completeWord) : [],
  )

  function onfocus(): void {
    focused = true
    import('../../../shared/invite/words.ts').then(
      (list) => (completeWord = list.completeWord),
      ignore,
    )
  }

  function choose(word: string): void {
    jobs.input = extend(jobs.input, word)
    active = -1
  }

  function onkeydown(event: KeyboardEvent): void {
    const word = words[active]
    if (words.length === 0) return
    if (event.key === 'ArrowDown') active = (active + 1) % words.length
    else if (event.key === 'ArrowUp') active = (active < 1 ? words.length : active) - 1
    else if (event.key === 'Enter' && word) choose(word)
    else if (event.key === 'Escape') focused = false
    else return
    event.preventDefault()
  }

  function oninput(): void {
    focused = true
    active = -1
    jobs.typo = undefined
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    if (jobs.input.trim()) jobs.submit()
    else jobs.typo = { code: 'bad-invite' }
  }

  function useSuggestion(word: string, suggestion: string): void {
    jobs.input = correct(jobs.input, word, suggestion)
    jobs.submit()
  }

  // The card that had the focus has gone, and the mistake is here.
  $effect(() => {
    if (!jobs.typo) return
    field.focus()
    field.form?.scrollIntoView({ block: 'nearest' })
  })
</script>

<section class="card" class:aside={compact} aria-labelledby="receive">
  <form class="stack" {onsubmit}>
    <h2 id="receive"><label for="invite">{t.receiveLabel}</label></h2>
    <div class="row">
      <input
        id="invite"
        class="field grow"
        role="combobox"
        aria-autocomplete="list"
        aria-controls="completions"
        aria-expanded={words.length > 0}
        aria-activedescendant={words[active] && `word-${words[active]}`}
        aria-invalid={jobs.typo !== undefined}
        placeholder={jobs.inputIsOpen ? t.topicHint : t.receiveHint}
        autocomplete="off"
        autocapitalize="none"
        spellcheck="false"
        enterkeyhint="go"
        data-testid="receive-input"
        bind:this={field}
        bind:value={jobs.input}
        onblur={() => (focused = false)}
        {onfocus}
        {oninput}
        {onkeydown}
      />
      <button class="button" class:primary={jobs.input} data-testid="receive-submit">
        {t.receive}
      </button>
    </div>
    <div class="under">
      {#if canScan}
        <button
          type="button"
          class="button quiet scan"
          data-testid="scan"
          onclick={() => (scanning = true)}
        >
          <Icon name="scan" />{t.scan}
        </button>
      {/if}
      <button
        type="button"
        class="button quiet ask"
        data-testid="request-files"
        disabled={!inboxes.mayAsk}
        onclick={() => inboxes.ask()}
      >
        {t.askForFiles}
      </button>
      <div id="completions" role="listbox" aria-label={t.completions} hidden={words.length === 0}>
        {#each words as word, index (word)}
          <button
            type="button"
            id="word-{word}"
            class="button"
            class:primary={index === active}
            role="option"
            tabindex="-1"
            lang="en"
            aria-selected={index === active}
            onmousedown={(event) => event.preventDefault()}
            onclick={() => choose(word)}
          >
            {word}
          </button>
        {/each}
      </div>
    </div>
    {#if jobs.typo}
      {@const { detail, suggestion } = jobs.typo}
      <Problem error={jobs.typo}>
        {#snippet action()}
          {#if detail && suggestion}
            <button type="button" class="button" onclick={() => useSuggestion(detail, suggestion)}>
              {t.useWord(suggestion)}
            </button>
          {/if}
        {/snippet}
      </Problem>
    {/if}
    {#if inboxes.problem}<Problem error={inboxes.problem} />{/if}
    {#if jobs.inputIsOpen}<Notice tone="warn">{t.openOfferWarning}</Notice>{/if}
  </form>
  {#if scanning}
    <Later part={import('./Scanner.svelte')} props={{ onclose: () => (scanning = false) }} />
  {/if}
</section>

<style>
  form {
    padding: var(--inset);
  }

  .aside h2 {
    font-size: 1rem;
  }

  .button.scan {
    margin-inline-start: calc(-1 * var(--space-3));
  }

  .button.ask {
    margin-inline: auto calc(-1 * var(--space-3));
  }

  .under > .quiet {
    flex-shrink: 1;
  }

  /* The words take the buttons' place, so that nothing moves under a finger. */
  .under {
    align-items: center;
    display: flex;
    height: 2.25rem;
    margin-top: calc(-1 * var(--space-1));
    position: relative;
  }

  .under:last-child {
    margin-bottom: calc(var(--space-3) - var(--inset));
  }

  [role='listbox']:not([hidden]) {
    background: var(--card);
    display: flex;
    flex-wrap: wrap;
    gap: var(--space-1);
    inset: 0;
    overflow: hidden;
    position: absolute;
  }

  [role='option'] {
    border-radius: 2rem;
    min-height: 2.25rem;
    padding-inline: var(--space-3);
  }
</style>
