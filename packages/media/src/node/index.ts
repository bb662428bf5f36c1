export { diskFolder, makeFolders } from './disk-folder.ts';
export { hostBootId } from './lock-holder.ts';
