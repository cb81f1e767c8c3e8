import { testPart } from './combinations-support.ts';

testPart('Materials in 2D');
