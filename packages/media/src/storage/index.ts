export { BlockImage } from './block-image.ts';
