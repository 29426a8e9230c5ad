export { UnlockBundle as UnlockComponent } from '../runtime/global';
export * from './files';
export * from './memory';
export { CompressionModel } from './model';
