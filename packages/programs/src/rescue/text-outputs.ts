// Outputs that collect cards or print lines as the text that a punch or a printer would store, for a file under `earlier/`.

import { printLine } from '@gecos/executive';
import {
  binaryColumn,
  CARD_COLUMNS,
  CHARACTERS_PER_WORD,
  Media,
  PUNCH_OF_BCD,
  recordControl,
  type Word,
  type Words,
} from '@gecos/ge600';
import { type RecordOutput, type SlaveRoutine, textOrOctal } from '@gecos/gefrc';
import { BLANK_FORM, blankCard, cardToLine, decodeUtf8, editLine, Listing } from '@gecos/media';

abstract class TextOutput implements RecordOutput {
  text = '';

  abstract add(control: Word, source: Words, at: number): boolean;

  *flush(): SlaveRoutine {}

  *close(): SlaveRoutine {}
}

/** Records that are not cards, such as the notes in a remote station's deck, are left out. */
export class DeckText extends TextOutput {
  add(control: Word, source: Words, at: number): boolean {
    const { media, size } = recordControl.unpack(control);
    if (media !== Media.bcdCard && media !== Media.binaryCard) return true;
    const isBinary = media === Media.binaryCard;
    const card = blankCard();
    for (let column = 0; column < Math.min(size * (isBinary ? 3 : CHARACTERS_PER_WORD), CARD_COLUMNS); column++) {
      card[column] = isBinary
        ? binaryColumn(source, at, column)
        : PUNCH_OF_BCD[source.character(at * CHARACTERS_PER_WORD + column)];
    }
    this.text += `${cardToLine(card)}\n`;
    return true;
  }
}

export class ListingText extends TextOutput {
  private readonly listing = new Listing({ ...BLANK_FORM });

  add(control: Word, source: Words, at: number): boolean {
    const { listing } = this;
    const { media, size } = recordControl.unpack(control);
    const line = media === Media.printLine ? source.view(at, size) : printLine(textOrOctal(control, source, at));
    listing.endLine(editLine(line, 0, line.length * CHARACTERS_PER_WORD, listing.beginLine()) ?? 1);
    this.text += decodeUtf8(listing.take());
    return true;
  }
}
