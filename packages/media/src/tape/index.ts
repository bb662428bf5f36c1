export { TAPE_FORMATS } from './detect.ts';
export type { Found as FoundOnTape } from './image.ts';
export { listReel, type ReelEntry } from './list.ts';
export { Reel } from './reel.ts';
export type { TapeItem } from './simh.ts';
