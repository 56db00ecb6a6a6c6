// One plain script, since a page that is opened as a file may not load modules.
export default {
  build: { lib: { entry: 'main.js', formats: ['iife'], name: 'explorer', fileName: () => 'explorer.js' } },
};
