export { dual } from './dual.js';
export { paper } from './paper.js';
export { saturation } from './saturation.js';
