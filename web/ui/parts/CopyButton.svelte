<script lang="ts">
  import { speaker } from '../state/speaker.svelte.ts'
  import { t } from '../text/language.ts'
  import { copy } from './clipboard.ts'
  import Icon from './Icon.svelte'

  const CONFIRM_MS = 2000

  interface Props {
    text: string
    label: string
    look?: 'primary' | 'plain' | 'icon'
  }

  const { text, label, look = 'icon' }: Props = $props()

  let outcome = $state<'copied' | 'copyFailed'>()
  let timer: ReturnType<typeof setTimeout>

  async function onclick(): Promise<void> {
    outcome = (await copy(text)) ? 'copied' : 'copyFailed'
    speaker.say(t[outcome])
    clearTimeout(timer)
    timer = setTimeout(() => (outcome = undefined), CONFIRM_MS)
  }

  const caption = $derived(outcome ? t[outcome] : label)
</script>

<button
  type="button"
  class={['button', { primary: look === 'primary', 'quiet square': look === 'icon' }]}
  title={look === 'icon' ? caption : undefined}
  {onclick}
>
  <Icon name={outcome === 'copied' ? 'tick' : outcome ? 'alert' : 'copy'} />
  <span class={{ unseen: look === 'icon' }}>{caption}</span>
</button>
