// The promise and stream API.

export type * from './api/common-types';
export type * from './api/compress-types';
export * from './api/compressing';
export * from './api/reading';
export type * from './api/reading-types';
export type * from './api/sevenzip-types';
export type * from './api/source-types';
export * from './api/sources';
export type * from './api/tar-types';
export type * from './api/update-types';
export * from './api/writing';
export type * from './api/writing-types';
