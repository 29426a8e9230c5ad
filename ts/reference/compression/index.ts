export { UnlockBundle as UnlockComponent } from '../core/global';
export * from './files';
export * from './memory';
export { CompressionModel } from './model';
