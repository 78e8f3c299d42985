<!-- A link that asks for files. It stays open, over reloads too, until it is closed. -->
<script lang="ts">
  import { onDestroy } from 'svelte'
  import { MAX_NOTE } from '../../../shared/limits.ts'
  import type { RequestView } from '../../worker/inbox/messages.ts'
  import Problem from '../parts/Problem.svelte'
  import SureButton from '../parts/SureButton.svelte'
  import ComeBack from '../send/ComeBack.svelte'
  import LinkToPass from '../send/LinkToPass.svelte'
  import { connection } from '../state/connection.svelte.ts'
  import { inboxes } from '../state/inboxes.svelte.ts'
  import { t } from '../text/language.ts'
  import { keepFocus } from './keep-focus.ts'

  const { request }: { request: RequestView } = $props()
  const id = $props.id()

  let heading: HTMLElement
  let leaving = false

  onDestroy(() => void (leaving && keepFocus()))

  $effect(() => {
    if (!inboxes.asking || request.note !== '') return
    inboxes.asking = false
    heading.focus()
  })

  function close(): void {
    leaving = true
    inboxes.send({ type: 'close-request', request: request.id })
  }

  /** What is stored lags behind what is being typed. */
  function showNote(field: HTMLTextAreaElement): void {
    const { note } = request
    if (document.activeElement !== field || !document.hasFocus()) field.value = note
  }
</script>

<section class="card inset stack" aria-labelledby={id} data-testid="request">
  <h2 {id} tabindex="-1" bind:this={heading}>{t.requestTitle}</h2>
  <label class="stack tight">
    <span class="label">{t.noteLabel}</span>
    <textarea
      class="field"
      rows="2"
      dir="auto"
      maxlength={MAX_NOTE}
      placeholder={t.noteHint}
      data-testid="request-note"
      oninput={({ currentTarget: { value: note } }) =>
        inboxes.send({ type: 'set-note', request: request.id, note })}
      {@attach showNote}></textarea>
  </label>
  <LinkToPass link="{connection.addresses.linkBase}#{request.fragment}" testid="request">
    <p class="small">{t.requestHint}</p>
    <ComeBack>{t.requestComeBack}</ComeBack>
  </LinkToPass>
  {#if request.problem}<Problem error={request.problem} />{/if}
  <SureButton label={t.closeRequest} sure={t.closeForGood} testid="close-request" onsure={close} />
</section>
