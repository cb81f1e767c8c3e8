import { definePlugin, type Plugin } from '@huygens/core';
import { crossSections } from './cross-sections.ts';
import { farField } from './far-field.ts';
import { grid } from './grid.ts';
import { gradient, points } from './points.ts';
import { selfEnergy } from './self-energy.ts';
import { density, loads } from './walls.ts';

export { type Grid, type GridOptions, type GridValues, sampleGrid } from './grid.ts';
export { type FaceCells, sampleFaces } from './faces.ts';
export { boxAround } from './lattice.ts';

export const outputsPlugin: Plugin = definePlugin({
  name: '@huygens/outputs',
  contributes: [points, gradient, farField, crossSections, grid, loads, selfEnergy, density],
});

export default outputsPlugin;

export type {} from './choices.ts';
