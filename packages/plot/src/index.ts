export { farFieldPng, farFieldSvg, type PlottedDirection } from './far-field.ts';
export { fieldPng } from './field.ts';
export { type PlottedGrid, type Scene, shortestWavelength } from './grid.ts';
export { meshPng } from './mesh.ts';
export { reportHtml, type ReportOptions } from './report/report.ts';
export { sweepPng, type SweepScale } from './sweep.ts';
export { gridVtk, meshVtk, type PlottedNode, wallsVtk } from './vtk.ts';
