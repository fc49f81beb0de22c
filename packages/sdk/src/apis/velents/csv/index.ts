export { type BatchFile, type BatchFileOptions, type RowError, readBatchRows } from './read-batch-rows.ts';
