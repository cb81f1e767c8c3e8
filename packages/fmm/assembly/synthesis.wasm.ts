export { sumDirect, sweep } from './synthesis/pairs';
export { correlate, multiplySpectra } from './synthesis/peers';
