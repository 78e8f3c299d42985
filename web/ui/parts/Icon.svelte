<script lang="ts" module>
  const PAGE = 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zM14 3v5h5'
  const RING = 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18z'

  const PATHS = {
    file: PAGE,
    files:
      'M15 3h-5a2 2 0 0 0-2 2v10a2 2 0 0 0 2 2h8a2 2 0 0 0 2-2V8zM15 3v5h5M4 8v10a3 3 0 0 0 3 3h8',
    folder: 'M3 7a2 2 0 0 1 2-2h4l2 2.5h8a2 2 0 0 1 2 2V17a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2z',
    text: 'M5 6h14M5 12h14M5 18h8',
    plus: 'M12 5v14M5 12h14',
    copy: 'M11 9h7a2 2 0 0 1 2 2v7a2 2 0 0 1-2 2h-7a2 2 0 0 1-2-2v-7a2 2 0 0 1 2-2zM5 15a2 2 0 0 1-1-2V6a2 2 0 0 1 2-2h7a2 2 0 0 1 2 1',
    share: 'M12 15V4M8 7l4-4 4 4M5 12v6a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2v-6',
    save: 'M12 4v11M8 11l4 4 4-4M5 20h14',
    tick: 'M5 12.5l4.5 4.5L19 7.5',
    cross: 'M6 6l12 12M18 6L6 18',
    chevron: 'M9 6l6 6-6 6',
    search: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5L20 20',
    back: 'M19 12H5M11 6l-6 6 6 6',
    lock: 'M7 11h10a2 2 0 0 1 2 2v5a2 2 0 0 1-2 2H7a2 2 0 0 1-2-2v-5a2 2 0 0 1 2-2zM8 11V8a4 4 0 0 1 8 0v3',
    scan: 'M4 8V6a2 2 0 0 1 2-2h2M16 4h2a2 2 0 0 1 2 2v2M20 16v2a2 2 0 0 1-2 2h-2M8 20H6a2 2 0 0 1-2-2v-2M8 12h8',
    play: 'M8 5.5v13l10-6.5z',
    photo:
      'M6 4h12a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2zM4 16l5-5 8 9M15.5 8.5v.01',
    device: 'M6 5h12a1 1 0 0 1 1 1v10H5V6a1 1 0 0 1 1-1zM3 19h18',
    more: 'M12 5a.6.6 0 1 0 .01 0M12 11.4a.6.6 0 1 0 .01 0M12 17.8a.6.6 0 1 0 .01 0',
    dash: 'M8 12h8',
    barred: `${RING}M5.6 5.6l12.8 12.8`,
    alert: `${RING}M12 7.5v5.5M12 16.5v.01`,
    info: `${RING}M12 11v5.5M12 7.5v.01`,
  }

  export type IconName = keyof typeof PATHS
</script>

<script lang="ts">
  const { name }: { name: IconName } = $props()
</script>

<svg viewBox="0 0 24 24" aria-hidden="true"><path d={PATHS[name]} /></svg>

<style>
  svg {
    display: block;
    fill: none;
    flex: none;
    height: 1.25em;
    stroke: currentColor;
    stroke-linecap: round;
    stroke-linejoin: round;
    stroke-width: 1.9;
    width: 1.25em;
  }
</style>
