// One line for each switch. Their order in names and models is worked out in ../catalogue.ts.
export { basis } from './basis.js';
export { bound } from './bound.js';
export { indicator } from './indicator.js';
export { mccormick } from './mccormick.js';
export { noProduct } from './no-product.js';
export { presolve } from './presolve.js';
export { productStart } from './product-start.js';
export { relaxed } from './relaxed.js';
export { start } from './start.js';
