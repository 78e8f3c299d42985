<script lang="ts">
  import { tick } from 'svelte'
  import Icon from '../parts/Icon.svelte'
  import { view } from '../state/view.svelte.ts'
  import { t } from '../text/language.ts'
  import Announce from './Announce.svelte'
  import Result from './Result.svelte'
  import { tasks } from './tasks.svelte.ts'

  let topic = $state(tasks.lookup?.topic ?? '')
  let withData = $state(tasks.lookup?.withData ?? false)

  async function leave(): Promise<void> {
    view.goHome()
    await tick()
    document.querySelector<HTMLElement>('main :is(h2[tabindex], input)')?.focus()
  }

  function onsubmit(event: SubmitEvent): void {
    event.preventDefault()
    tasks.lookUp(topic, withData)
  }
</script>

<div class="stack tight title">
  <button type="button" class="button quiet back" data-testid="nav-home" onclick={leave}>
    <Icon name="back" />{t.back}
  </button>
  <h1>{t.lookupTitle}</h1>
  <p class="small">{t.lookupIntro}</p>
</div>

<div class="card inset stack">
  <form class="stack tight" {onsubmit}>
    <label class="label" for="topic">{t.topic}</label>
    <div class="row">
      <input
        id="topic"
        class="field"
        required
        placeholder={t.topicHint}
        autocapitalize="none"
        spellcheck="false"
        data-testid="lookup-input"
        bind:value={topic}
        {@attach (field) => field.focus()}
      />
      <button class="button primary" data-testid="lookup-submit">{t.lookUp}</button>
    </div>
    <label class="check">
      <input type="checkbox" data-testid="lookup-with-data" bind:checked={withData} />
      {t.withData}
    </label>
  </form>
  {#if tasks.lookup}<Result lookup={tasks.lookup} />{/if}
</div>

<Announce />

<style>
  .title {
    padding-inline: var(--space-1);
  }

  .back {
    align-self: start;
    margin-inline-start: calc(-1 * var(--space-3));
  }

  h1 {
    font-size: var(--text-xl);
  }
</style>
