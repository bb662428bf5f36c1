export { diskFolder, makeFolders } from './disk-folder.ts';
