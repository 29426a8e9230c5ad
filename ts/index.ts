export { type ErrorCode, ZipwrightError } from './error';
