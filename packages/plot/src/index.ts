export { farFieldPng, farFieldSvg, type PlottedDirection } from './far-field.ts';
export { fieldPng, type PlottedGrid, type Scene, shortestWavelength } from './field.ts';
