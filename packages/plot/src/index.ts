export { farFieldPng, farFieldSvg, type PlottedDirection } from './far-field.ts';
export { fieldPng, type PlottedGrid, type Scene, shortestWavelength } from './field.ts';
export { reportHtml, type ReportOptions } from './report/report.ts';
export { sweepPng, type SweepScale } from './sweep.ts';
export { gridVtk, type PlottedNode, wallsVtk } from './vtk.ts';
