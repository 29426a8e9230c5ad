export * from './editing';
export * from './model';
export * from './reading';
export * from './stepping';
