import { once } from '../../base/once';

/** The implementation is loaded on first use, which keeps `require` cheap. */
export const functions = once((): typeof import('../functions') => require('#functions'));
