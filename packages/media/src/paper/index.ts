export { editLine } from './edited-line.ts';
export { BLANK_FORM, Listing, type Slew } from './listing.ts';
export { PaperFile } from './paper-file.ts';
