export { fmmPlugin, fmmPlugin as default } from './plugin.ts';
