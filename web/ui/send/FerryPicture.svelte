<script lang="ts">
  import Mark from '../parts/Mark.svelte'

  const waves = (x: number, y: number): string =>
    `M${x} ${y}q14-6 28 0${'t28 0'.repeat(27)}V141H${x}z`
</script>

<div class="harbour">
  <svg viewBox="0 0 700 140" preserveAspectRatio="xMidYMax slice" aria-hidden="true">
    <circle class="sun" cx="248" cy="44" r="17" />
    <path class="shore" d="M0 120V72q44-22 92 2t74 20 74 26zM440 120q40-26 84-26t74-14 102-6v46z" />
    <path class="tower" d="M497 100l4-42h10l4 42z" />
    <path class="stripe" d="M499.9 69.5h12.2l.9 9h-14zM498.2 87h15.6l.8 8h-17.2z" />
    <path class="lamp" d="M501.5 49h9v8h-9z" />
    <path class="roof" d="M499 49l7-7 7 7zM498 56h16v3h-16z" />
    <path class="gull" d="M418 40q5-5 9 1 4-6 9-1M441 27q4-4 7 1 3-5 7-1" />
    <path class="far" d={waves(-20, 110)} />
  </svg>
  <div class="ferry"><Mark /></div>
  <svg viewBox="0 0 700 140" preserveAspectRatio="xMidYMax slice" aria-hidden="true">
    <path class="near" d={waves(-42, 125)} />
  </svg>
</div>

<style>
  .harbour {
    background: var(--sky);
    height: clamp(6.75rem, 21vw, 8.75rem);
    margin-bottom: -1px;
    position: relative;
  }

  svg {
    height: 100%;
    inset: 0;
    position: absolute;
    width: 100%;
  }

  .ferry {
    animation: arrive 1.4s cubic-bezier(0.2, 0.7, 0.2, 1);
    aspect-ratio: 29 / 24;
    bottom: 7%;
    height: 66%;
    left: 50%;
    position: absolute;
    translate: -50%;
  }

  @keyframes arrive {
    from {
      transform: translateX(-2.5rem) rotate(-3deg);
    }
  }

  .sun,
  .lamp {
    fill: var(--sun);
  }

  .shore {
    fill: var(--shore);
  }

  .tower {
    fill: var(--cargo-fold);
  }

  .stripe {
    fill: var(--cargo);
  }

  .roof {
    fill: var(--sea);
  }

  .gull {
    fill: none;
    stroke: var(--edge);
    stroke-linecap: round;
    stroke-linejoin: round;
    stroke-width: 1.5;
  }

  .far {
    fill: var(--water-deep);
  }

  .near {
    fill: var(--water);
  }
</style>
