export { type ErrorCode, ZipwrightError } from './error';
export { features } from './features';
export * from './generated';
export * from './promises';
