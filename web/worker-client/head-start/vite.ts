import { build, type Plugin, type Rolldown } from 'vite'

/** Builds the head start as one classic script. The page does not name it: a gateway does. */
export function headStart(plugins: () => Plugin[]): Plugin {
  return {
    name: 'hyperferry:head-start',
    apply: 'build',
    async buildStart() {
      const { output } = (await build({
        configFile: false,
        publicDir: false,
        logLevel: 'warn',
        plugins: plugins(),
        build: {
          write: false,
          modulePreload: false,
          rolldownOptions: {
            input: `${this.environment.config.root}/worker-client/head-start/main.ts`,
            treeshake: { moduleSideEffects: false },
            output: { format: 'iife' },
          },
        },
      })) as Rolldown.RolldownOutput
      this.emitFile({ type: 'asset', name: 'head-start.js', source: output[0].code })
    },
  }
}
