export { edges } from './edges.js';
export { swarms } from './swarms.js';
