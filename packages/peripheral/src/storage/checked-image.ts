// The image file of a disc or drum. Before every transfer, its count of writes is checked against the unit's durable
// record, and an image that fails the check is replaced.

import type { Words } from '@gecos/ge600';
import { BlockImage, DamageError, type ImageFile, type ImageState, placeOfImage, replaceImage } from '@gecos/media';

export class CheckedImage {
  private readonly file: ImageFile;
  private readonly state: ImageState;
  private opened: BlockImage | undefined;

  /** `state` is changed in place. */
  constructor(file: ImageFile, state: ImageState) {
    this.file = file;
    this.state = state;
  }

  /** Throws a DamageError if any of the blocks is bad. */
  read(first: number, words: number): Words {
    try {
      return this.checked().read(first, words);
    } catch (error) {
      if (error instanceof DamageError && this.state.loss) error.message += `: ${this.state.loss}`;
      throw error;
    }
  }

  write(first: number, blocks: number, data: Words): void {
    this.checked().write(first, blocks, data, ++this.state.writes);
    if (this.file.folder.isDurable) this.state.synced = this.state.writes;
  }

  close(): void {
    const { opened } = this;
    this.opened = undefined;
    opened?.close();
  }

  private checked(): BlockImage {
    const { file, state } = this;
    this.opened ??= new BlockImage(placeOfImage(file), file.shape);
    const flaw = this.opened.check(state.writes);
    if (flaw === undefined) return this.opened;
    this.close();
    Object.assign(state, replaceImage(file, state.writes, `the image was ${flaw}`));
    this.opened = new BlockImage(placeOfImage(file), file.shape);
    this.opened.check(state.writes);
    return this.opened;
  }
}
