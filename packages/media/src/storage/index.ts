export { BlockImage } from './block-image.ts';
export { type ImageFile, type ImageState, placeOfImage, prepareImage, replaceImage } from './image-file.ts';
