<!-- Reads a link's QR code with the camera. This and its decoder load only when asked for. -->
<script lang="ts">
  import decodeQr from 'qr/decode.js'
  import { onAbort, sleep } from '../../../shared/async.ts'
  import Dialog from '../parts/Dialog.svelte'
  import Notice from '../parts/Notice.svelte'
  import { jobs } from '../state/jobs.svelte.ts'
  import { t } from '../text/language.ts'

  const FRAME_MS = 150
  const MAX_PIXELS = 720

  const { onclose }: { onclose: () => void } = $props()

  let problem = $state<'noCamera' | 'notOurCode'>()

  function scan(video: HTMLVideoElement): () => void {
    const closed = new AbortController()
    watch(video, closed.signal).catch(() => (problem = 'noCamera'))
    return () => closed.abort()
  }

  async function watch(video: HTMLVideoElement, signal: AbortSignal): Promise<void> {
    const camera = await navigator.mediaDevices.getUserMedia({
      video: { facingMode: 'environment' },
    })
    onAbort(signal, () => camera.getTracks().forEach((track) => track.stop()))
    video.srcObject = camera
    await video.play()
    const context = document.createElement('canvas').getContext('2d', { willReadFrequently: true })!
    for (;;) {
      await sleep(FRAME_MS, signal)
      const text = read(video, context)
      if (text === null) continue
      if (jobs.takeInvite(text)) return onclose()
      problem = 'notOurCode'
    }
  }

  function read(video: HTMLVideoElement, context: CanvasRenderingContext2D): string | null {
    const scale = Math.min(1, MAX_PIXELS / Math.min(video.videoWidth, video.videoHeight))
    const width = (context.canvas.width = video.videoWidth * scale)
    const height = (context.canvas.height = video.videoHeight * scale)
    try {
      context.drawImage(video, 0, 0, width, height)
      return decodeQr(context.getImageData(0, 0, width, height))
    } catch {
      return null
    }
  }
</script>

<Dialog title={t.scan} {onclose}>
  {#if problem !== 'noCamera'}
    <video muted playsinline aria-label={t.scan} data-testid="scanner" {@attach scan}></video>
    <p class="small">{t.scanHint}</p>
  {/if}
  {#if problem}<Notice tone="bad">{t[problem]}</Notice>{/if}
</Dialog>

<style>
  video {
    aspect-ratio: 1;
    background: var(--sunk);
    border-radius: var(--round-s);
    max-height: var(--preview-height);
    object-fit: cover;
    width: 100%;
  }
</style>
