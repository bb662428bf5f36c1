// Creates a disc or drum image, converts one from format 1, and replaces one that is damaged.

import { equalBytes } from '../bytes.ts';
import { type FileRef, type Folder, MediaError } from '../folder.ts';
import { setAside } from '../set-aside.ts';
import { usingFile } from '../using-file.ts';
import { BlockImage } from './block-image.ts';
import {
  countsIn,
  dataBytesOf,
  FORMAT_VERSION,
  GROUP_BLOCKS,
  headerBytesOf,
  type ImageShape,
  newHeader,
  Offset,
  signatureOf,
  versionOf,
} from './image-layout.ts';

export interface ImageFile {
  folder: Folder;
  /** The file's name in `devices/`. */
  name: string;
  shape: ImageShape;
}

/** What a unit's durable record holds about its image. */
export interface ImageState {
  writes: number;
  /** The count of writes when the image was last flushed to the disk. If it is absent, `writes` stands for it. */
  synced?: number;
  /** Why the image was replaced in this boot, if it was. */
  loss?: string;
}

const DEVICES = 'devices';

export const placeOfImage = ({ folder, name }: ImageFile): FileRef => folder.place(DEVICES, name);

/**
 * Prepares the image at a boot. `earlier` is from the unit's last record. A power cut may have lost the writes since
 * the last sync, so only an image that is older than that is replaced. A missing image is created blank, because
 * deleting the file is how a user asks for a blank one.
 */
export function prepareImage(file: ImageFile, earlier: ImageState = { writes: 0 }): ImageState {
  const { shape } = file;
  const { writes, synced = writes } = earlier;
  const place = placeOfImage(file);
  const isMissing = place.size() === undefined;
  const buffer = new Uint8Array(headerBytesOf(shape));
  const head = buffer.subarray(0, isMissing ? 0 : usingFile(place, 'read', (it) => it.read(buffer, 0)));
  const startsAs = (bytes: Uint8Array): boolean =>
    equalBytes(head.subarray(0, bytes.length), bytes.subarray(0, head.length));
  const isShort = head.length < buffer.length;

  // A full disk may have allowed only part of the header to be written.
  if (isMissing || (isShort && writes === 0 && startsAs(newHeader(shape, 'blank', 0)))) {
    format(file, 'blank', 0);
    return { writes: 0, synced: 0 };
  }
  if (versionOf(head) === 1 && startsAs(signatureOf(shape, 1))) {
    convertFormat1(file);
    return { writes: 0, synced: 0 };
  }
  if (!startsAs(signatureOf(shape))) throw new MediaError(`${place.label}: ${whyUnusable(head, shape)}`);
  if (isShort) return replaceImage(file, writes, 'the image was cut short');
  const counts = countsIn(head);
  const found = counts.find((count) => count === writes) ?? Math.max(...counts);
  return found < synced ? replaceImage(file, writes, 'the image was an older copy') : { writes: found, synced };
}

/** Moves a damaged or outdated image to `earlier/`, and creates a new one in which every block is bad until written. */
export function replaceImage(file: ImageFile, writes: number, why: string): ImageState {
  const earlier = setAside(file.folder, DEVICES, file.name);
  format(file, 'lost', writes);
  return { writes, synced: writes, loss: earlier ? `${why}; it is now ${earlier.label}` : why };
}

/** The header is synced, because a boot refuses a file whose header a power cut has spoiled. */
function format(file: ImageFile, blocks: 'blank' | 'lost', writes: number): void {
  withImage(placeOfImage(file), file.shape, (image) => image.format(blocks, writes));
  file.folder.sync();
}

/**
 * An image of format 1 is the signature followed by blocks without checksums. It is kept until the new file is
 * complete.
 */
function convertFormat1(file: ImageFile): void {
  const { folder, name, shape } = file;
  const [place, draft] = [placeOfImage(file), folder.place(DEVICES, `${name}.new`)];
  const group = new Uint8Array(GROUP_BLOCKS * dataBytesOf(shape));
  draft.remove();
  usingFile(place, 'read', (old) =>
    withImage(draft, shape, (image) => {
      image.format('blank', 0);
      for (let block = 0; block < shape.blocks; block += GROUP_BLOCKS) {
        const length = old.read(group, Offset.writes + block * dataBytesOf(shape));
        if (length > 0 && group.fill(0, length).some(Boolean)) image.writePacked(block, GROUP_BLOCKS, group);
      }
    }),
  );
  folder.sync();
  draft.moveTo(place);
}

function withImage(place: FileRef, shape: ImageShape, use: (image: BlockImage) => void): void {
  const image = new BlockImage(place, shape);
  try {
    use(image);
  } finally {
    image.close();
  }
}

function whyUnusable(head: Uint8Array, shape: ImageShape): string {
  const version = versionOf(head);
  if (version > FORMAT_VERSION) return `written in format ${version} by a later gecos; use that, or another folder`;
  return `not an image of ${shape.blocks} blocks of ${shape.wordsPerBlock} words; move it away, and a blank one is made`;
}
