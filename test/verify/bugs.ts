// Bugs that an author might make, each with the first rule that it must fail.

import type { Change, PythonDevice } from './devices.ts';

export interface Bug {
  type: PythonDevice;
  /** It follows "a device that". */
  does: string;
  rule: string;
  changes: Change[];
}

const bugIn =
  (type: PythonDevice) =>
  (does: string, rule: string, ...changes: Change[]): Bug => ({ type, does, rule, changes });
const [punch, tape, drum, printer] = (['card-punch', 'magnetic-tape', 'drum', 'printer'] as const).map(bugIn);

const IS_NEW = 'if command["number"] > self.record["connect"]:';
const CARRY_OUT = 'self.record.update(answer=self.carry_out(command), connect=command["number"])\n';
const COMMIT = '            self.commit()\n';
const ANSWER = 'self.send("ioc.status", "answer", number=command["number"], **self.record["answer"])';
const PRESENT = 'self.send("processor.report", "present")';
const ACTED = 'action=message["number"])\n';
const FENCE = 'self.record.update(connect=action["through"], answer=None)';
const NEW_EPOCH = 'self.record = fresh_record(epoch)';
const CUT_REEL = 'os.truncate(path_of(self.reel["name"]), self.reel["size"])';
const CUT_BACK = 'os.truncate(self.deck, self.record["bytes"])';

/** The record goes to the disk without these keys' values. */
const forgetting = (keys: string): Change => ['json.dumps(self.record)', `json.dumps({**self.record, ${keys}})`];

export const DOUBLES_ON_A_REPEAT: Change = [IS_NEW, IS_NEW.replace('>', '>=')];
export const DOUBLES_ON_A_REISSUE: Change = [IS_NEW, IS_NEW.replace(':', ' or command["issue"] > 0:')];
export const DOES_NOT_CUT_BACK: Change = [CUT_BACK, 'self.record["bytes"] = self.deck_bytes()'];
export const FORGETS_ITS_CONNECT: Change = forgetting('"connect": 0');
export const EMPTIES_ITS_DECK: Change = [
  'if self.deck_bytes() > self.record["bytes"]:',
  'self.record["bytes"] = 0\n        if self.deck_bytes():',
];

export const BUGS: Bug[] = [
  punch('replies twice to a roll call', 'a roll call gets one reply', [PRESENT, `${PRESENT}; ${PRESENT}`]),
  punch('doubles a card on a repeat', 'a repeat moves nothing', DOUBLES_ON_A_REPEAT),
  punch('doubles a card on a reissue', 'a reissue moves nothing, and is answered', DOUBLES_ON_A_REISSUE),
  punch('runs an old connect', 'an old connect moves nothing', [IS_NEW, IS_NEW.replace('>', '!=')]),
  punch('wants consecutive numbers', 'the numbers of connects may skip, and rise as numbers', [
    IS_NEW,
    'if command["number"] == self.record["connect"] + 1:',
  ]),
  punch('compares numbers as text', 'the numbers of connects may skip, and rise as numbers', [
    IS_NEW,
    'if str(command["number"]) > str(self.record["connect"]):',
  ]),
  printer('ignores `times`', 'a fault strikes once, or as often as its `times`', [
    '"times": 1, **action["fault"]}',
    '**action["fault"], "times": 1}',
  ]),
  printer('forgets its faults', 'an armed fault outlives a kill, with its counts', forgetting('"faults": []')),
  printer('keeps a fault that it has withdrawn', 'a fault that is withdrawn does not strike', [
    'if it.get("number") != action["withdraw"]',
    '',
  ]),
  printer('keeps a fault of the type to one unit', 'a fault of the type may strike any unit', [
    'for it in self.printers if',
    'for it in [self] if',
  ]),
  punch('answers an old connect', 'an old connect gets no answer', [
    'command["number"] == self.record["connect"] and ',
    '',
  ]),
  punch('keeps its record in memory', 'the epoch outlives a kill', ['draft.replace(self.record_path)', 'pass']),
  punch('stores no connect number', 'a repeat after a kill is answered from the record', FORGETS_ITS_CONNECT),
  punch('stores no answer', 'a repeat after a kill is answered from the record', forgetting('"answer": None')),
  punch('empties its deck as it starts', 'an answered connect outlives a kill', EMPTIES_ITS_DECK),
  punch('answers before it commits', 'a connect is answered only after its commit', [
    CARRY_OUT + COMMIT,
    `${CARRY_OUT}            ${ANSWER}\n${COMMIT}            return\n`,
  ]),
  punch('replies to an action before it commits', 'an action is replied to only after its commit', [
    `${ACTED}${COMMIT}            self.send_specials()\n`,
    `${ACTED}            self.send_specials()
            self.send("processor.report", "done", number=message["number"], result=self.record["result"])
${COMMIT}            return\n`,
  ]),
  punch(
    'commits before it punches',
    'the medium is written before the commit',
    ['        with self.deck.open("a") as deck:\n            deck.write(text)\n', '        self.held += text\n'],
    [
      CARRY_OUT + COMMIT,
      `self.held = ""\n            ${CARRY_OUT}${COMMIT}            with self.deck.open("a") as deck:\n                deck.write(self.held)\n`,
    ],
    ['if self.deck_bytes() < self.record["bytes"]:', 'if False:'],
  ),
  punch(
    'never flushes its deck',
    'a connect moves its records once',
    ['with self.deck.open("a") as deck:', 'if deck := vars(self).setdefault("file", self.deck.open("a")):'],
    ['if self.deck_bytes() < self.record["bytes"]:', 'if False:'],
  ),
  punch('does not cut its deck back', 'a write that was not committed is cut back, and done once', DOES_NOT_CUT_BACK),
  punch('cuts back to the last whole line', 'a write that was not committed is cut back, and done once', [
    CUT_BACK,
    `self.record["bytes"] = self.deck.read_text().rfind("\\n") + 1; ${CUT_BACK}`,
  ]),
  punch('does not cut back its first card', 'a first write that was not committed is cut back', [
    'if self.deck_bytes() > self.record["bytes"]:',
    'if self.deck_bytes() > self.record["bytes"] > 0:',
  ]),
  punch('rewrites its record in place', 'a kill in the middle of a commit leaves a whole record', [
    'self.record_path.with_suffix(".new")',
    'self.record_path',
  ]),
  punch('ignores a fence', 'a fenced connect never runs', [FENCE, 'pass']),
  punch('fences one too few', 'a fenced connect never runs', [
    FENCE,
    'self.record.update(connect=max(self.record["connect"], action["through"] - 1), answer=None)',
  ]),
  punch('fences one too many', 'the connect after a fence runs', [
    FENCE,
    'self.record.update(connect=action["through"] + (action["through"] > 0), answer=None)',
  ]),
  punch('keeps its answer through a fence', 'a fence forgets the last answer', [
    'action["through"] >= self',
    'action["through"] > self',
  ]),
  punch('lets a fence lower its number', 'a fence below the last connect changes nothing', [
    ' and action["through"] >= self.record["connect"]',
    '',
  ]),
  punch('does not commit a fence', 'a fence outlives a kill', [
    ACTED + COMMIT,
    `${ACTED}            message["action"]["do"] == "fence" or self.commit()\n`,
  ]),
  punch('runs a connect of an old epoch', 'a connect of an old epoch moves nothing', ['return False', 'return True']),
  punch('is silent to an old epoch', 'a message of an old epoch gets a refusal, and nothing else', [
    'self.send("processor.report", "refusal", refused=epoch)',
    'pass',
  ]),
  punch('keeps its connect number at a boot', 'a new epoch numbers its connects from 1 again', [
    NEW_EPOCH,
    `${NEW_EPOCH} | {"connect": self.record["connect"]}`,
  ]),
  punch('keeps its action number at a boot', 'a new epoch numbers its actions from 1 again', [
    NEW_EPOCH,
    `${NEW_EPOCH} | {"action": self.record["action"]}`,
  ]),
  punch(
    'keeps its count of specials at a boot',
    "a new epoch drops the last one's specials, and numbers its own from 1",
    [NEW_EPOCH, `${NEW_EPOCH} | {"specials": self.record["specials"]}`],
  ),
  punch('does a repeated action again', 'a repeated action is not done again', [
    'message["number"] > self.record["action"]',
    'message["number"] >= self.record["action"]',
  ]),
  punch('sends a special once', 'a special is repeated until it is acknowledged', ['punch.send_specials()', 'pass']),
  punch('never stops a special', 'an acknowledgement ends the repeats of all specials up to its number', [
    'it["number"] > message["number"]',
    'True',
  ]),
  punch('takes an acknowledgement for all', 'an acknowledgement leaves later specials repeating', [
    'it["number"] > message["number"]',
    'False',
  ]),
  punch('loses a special at a kill', 'a special that is not acknowledged outlives a kill', forgetting('"pending": []')),
  punch('gives residue 0 for a refusal', 'a refused order has not started, and its residue is its count', [
    '0 if is_done else order["count"]',
    '0',
  ]),
  punch('gives no lengths', '`lengths` has the words moved for each record', [
    'order["lengths"] if is_done else []',
    '[]',
  ]),
  punch('goes on after a failed order', 'the second order is not tried if the first fails', ['break', 'continue']),
  punch('has two characters swapped', 'punch decimal gives each code its character', ['I&.](<', 'I&.(]<']),
  punch('keeps trailing blanks', 'a card keeps its leading blanks, and loses its trailing ones', [
    'while columns and columns[-1] == 0:',
    'while order["opcode"] == BINARY and columns and columns[-1] == 0:',
  ]),
  punch('punches 84 columns', 'what passes column 80 is not punched', ['columns[:COLUMNS]', 'columns[:84]']),
  punch('dies of a malformed message', 'a message that is no JSON object is dropped', [
    'except (ValueError, LookupError, TypeError)',
    'except LookupError',
  ]),
  punch('overwrites the deck that it set aside', "a boot moves the last run's file to earlier/UNIT.N.deck", [
    'for path in paths if not path.exists()',
    'for path in paths',
  ]),
  punch('takes each read of its socket for whole messages', 'a message may be 1 MiB long', [
    'if has_line and len(rest) >= size:',
    'if has_line:',
  ]),

  tape('loses its position at a kill', "the tape's position outlives a kill", [
    CUT_REEL,
    `${CUT_REEL}; self.reel.update(position=len(self.load()))`,
  ]),
  tape('rewinds at a kill', 'an answered connect outlives a kill', [
    CUT_REEL,
    `${CUT_REEL}; self.reel.update(position=0, travel=0)`,
  ]),
  tape('backspaces one too many', 'spacing passes records both ways', [
    'items, left = self.load(), order["count"]',
    'items, left = self.load(), order["count"] + (order["opcode"] == BACK)',
  ]),
  tape(
    'keeps the tail after a write',
    'a write in mid-tape ends the tape there',
    [
      'del items[reel["position"] :]',
      'del items[reel["position"] : None if order["opcode"] == ERASE else reel["position"] + 1]',
    ],
    ['items.append(item)', 'items.insert(reel["position"], item)'],
  ),
  tape('does not pad an odd record', 'a connect moves its records once', [' + bytes(len(item) % 2)', '']),
  tape('writes without a ring', 'without a ring, a write, a mark and an erase are refused with 02/01', [
    'if writes and not reel["ring"]:',
    'if False:',
  ]),
  tape('ignores the number of the mount', 'a connect for another mount is refused with attention', [
    'command["mount"] == self.record["mount"]',
    'True',
  ]),
  tape('is never busy in a rewind', 'a rewind is ready at once, and the handler is busy until its special', [
    'if at < self.state["rewound_at"]:',
    'if False:',
  ]),
  tape('forgets a rewind at a kill', 'a rewind outlives a kill', [
    CUT_REEL,
    `${CUT_REEL}; self.state["rewound_at"] = 0`,
  ]),
  tape('scratches any reel', 'scratching deletes only a reel that was mounted fresh', [' and self.reel["fresh"]', '']),
  tape(
    'does not cut its reel back',
    'a write that was not committed is cut back, and done once',
    [
      CUT_REEL,
      'self.reel["size"] = path_of(self.reel["name"]).stat().st_size; self.reel["position"] += max(0, len(self.load()) - self.reel["position"]) * (self.reel["size"] > size)',
    ],
    ['    def recover(self):\n', '    def recover(self):\n        size = self.reel and self.reel["size"]\n'],
  ),
  tape('is ready after spacing by files', 'spacing by files goes to the far side of a mark, with 04/23', [
    'END_OF_FILE if by_files else self.ready()',
    'self.ready()',
  ]),
  tape('drops its reel at a mount that fails', 'a mount that fails leaves the reel that was there', [
    'return {"error": f"{name} is on',
    'self.state["reel"] = None; return {"error": f"{name} is on',
  ]),
  tape(
    'always finds the same blank reel',
    '`find-blank` names a reel that no file or handler has, and mounts nothing',
    ['{"reel": self.unused_name(action["reel"])}', '{"reel": action["reel"] + "1"}'],
  ),
  tape(
    'does not keep a result',
    'an action that is repeated after a kill gets the same result',
    forgetting('"result": {}'),
  ),
  tape('ignores `blank`', 'a mount with `blank` takes only a reel that has not been written', [
    'action.get("blank") and size',
    'False',
  ]),
  tape("discards another handler's reel", '`discard` deletes a reel of the library, unless it is on a handler', [
    'action["reel"] not in self.holders()',
    'action["reel"] != (self.reel or {}).get("name")',
  ]),
  tape('has one record for all handlers', 'the record of each unit outlives a kill', [
    'FOLDER / "records" / name',
    'FOLDER / "records" / "record"',
  ]),

  drum('does not fill a last block', 'a write fills its last block with zeros, and no other', [
    '.ljust(blocks * BLOCK_WORDS * WORD_BYTES, b"\\0")',
    '.ljust(blocks * BLOCK_WORDS * WORD_BYTES * fill, b"\\0")',
  ]),
  drum('keeps a seek after its transfer', 'a transfer uses up its seek', [
    'seek, self.state["seek"] = self.state["seek"], None',
    'seek = self.state["seek"]',
  ]),
  drum('loses a seek at a kill', 'a seek outlives a kill', [
    'self.image = ',
    'self.state["seek"] = None; self.image = ',
  ]),
  drum('takes one address too many', 'a bad seek address gives 03/04, and an earlier seek is forgotten', [
    'seek["first"] < BLOCKS',
    'seek["first"] <= BLOCKS',
  ]),
  drum(
    'counts a part of a record as moved',
    'a transfer stops at the block count with 04/02, and the residue counts what is left',
    ['order["count"] - whole', 'order["count"] - len(lengths)'],
  ),
  drum('drops the top bit of an address', 'each address has a block of its own', [
    'first * BLOCK_WORDS * WORD_BYTES',
    'first % 8192 * BLOCK_WORDS * WORD_BYTES',
  ]),
  drum('empties its image as it starts', 'an answered connect outlives a kill', [
    'os.O_CREAT',
    'os.O_CREAT | os.O_TRUNC',
  ]),
  drum('stores an answer without its data', 'a repeated read gives its data again, even after a kill', [
    'self.image = ',
    '(self.record["answer"] or {}).update(data=""); self.image = ',
  ]),

  printer(
    'counts printed lines in its residue',
    'after an attention fault, the residue counts the records that did not move',
    ['order["count"] - printed', 'order["count"]'],
  ),
  printer(
    'gives its present paper for that of any boot',
    "the paper question gives an earlier boot's paper, or does not name that boot",
    ['"next": end, "length": length}', '"next": end, "length": length, "epoch": asked["question"].get("epoch", 1)}'],
  ),
  printer('withdraws every fault', '`withdraw` leaves a fault with another number armed', [
    'it.get("number") != action["withdraw"]',
    'False',
  ]),
  printer(
    'has paper again after a kill',
    'an attention fault lasts until `ready`, even through a kill',
    forgetting('"out_of_paper": False'),
  ),
  printer(
    'answers a repeat of a lost interrupt',
    'a lost interrupt does the work once, and withholds the answer until a reissue',
    [
      '        if command["number"] > record["connect"]:',
      '        record["withheld_through"] = -1\n        if command["number"] > record["connect"]:',
    ],
  ),
];
