export { type ErrorCode, ZipwrightError } from './error';
export * from './generated';
