"""A drum, written to docs/devices/drum.md and disc.md. It makes no faults, and keeps a word in five bytes."""

import os

from unit import BAD_OPCODE, FOLDER, Unit, outcome, records_of, refusal, serve, shape_of

SEEK, READ, WRITE, WRITE_AND_VERIFY = 0o34, 0o25, 0o31, 0o33
SHAPES = {0o00: "none", 0o40: "none", SEEK: "output", READ: "input", WRITE: "output", WRITE_AND_VERIFY: "output"}
READY, BAD_ADDRESS, LAST_BLOCK, COUNT_LIMIT, BAD_SEQUENCE = (0, 0), (3, 0o04), (4, 0o01), (4, 0o02), (5, 0o10)
BLOCKS, BLOCK_WORDS, WORD_BYTES = 12_288, 64, 5
BLOCK_MICROS, TURN_MICROS, SETUP_MICROS = 1042, 33_344, 3668


class Drum(Unit):
    ATTENTION = (2, 0o20)

    def fresh_state(self):
        return {"seek": None}

    def recover(self):
        """A write that was not committed needs no undoing, since its repeat writes the same blocks."""
        self.image = os.open(FOLDER / f"{self.name}.blocks", os.O_RDWR | os.O_CREAT)

    def execute(self, order, at, _index):
        opcode = order["opcode"]
        if SHAPES.get(opcode) != shape_of(order) or (opcode == SEEK and order["lengths"] != [1]):
            return refusal(BAD_OPCODE, order)
        if opcode == SEEK:
            return self.seek(records_of(order)[0][0])
        if not order["lengths"]:
            return outcome(READY)
        seek, self.state["seek"] = self.state["seek"], None
        return self.transfer(order, at, **seek) if seek else refusal(BAD_SEQUENCE, order)

    def seek(self, word):
        seek = {"fill": word >> 35, "limit": word >> 18 & 0o377777, "first": word & 0o37777}
        self.state["seek"] = seek if seek["first"] < BLOCKS else None
        return outcome(READY, 0, [1]) if self.state["seek"] else outcome(BAD_ADDRESS, 1, [1])

    def transfer(self, order, at, fill, limit, first):
        to_fence = BLOCKS - first
        room = BLOCK_WORDS * min(limit or to_fence, to_fence)
        wanted = sum(order["lengths"])
        moved, lengths = min(wanted, room), []
        for length in order["lengths"]:
            if sum(lengths) < room:
                lengths.append(min(length, room - sum(lengths)))
        status = READY if wanted <= room else COUNT_LIMIT if 0 < limit <= to_fence else LAST_BLOCK
        blocks, offset, words = -(-moved // BLOCK_WORDS), first * BLOCK_WORDS * WORD_BYTES, []
        if order["opcode"] == READ:
            stored = os.pread(self.image, moved * WORD_BYTES, offset)
            words = [int.from_bytes(stored[n * WORD_BYTES : (n + 1) * WORD_BYTES], "big") for n in range(moved)]
        else:
            if fill and limit:
                blocks, status = room // BLOCK_WORDS, LAST_BLOCK if limit > to_fence else status
            stored = b"".join(word.to_bytes(WORD_BYTES, "big") for record in records_of(order) for word in record)
            os.pwrite(self.image, stored[: moved * WORD_BYTES].ljust(blocks * BLOCK_WORDS * WORD_BYTES, b"\0"), offset)
        micros = SETUP_MICROS + (first * BLOCK_MICROS - at - SETUP_MICROS) % TURN_MICROS + blocks * BLOCK_MICROS
        if order["opcode"] == WRITE_AND_VERIFY:
            micros += -blocks * BLOCK_MICROS % TURN_MICROS + blocks * BLOCK_MICROS
        whole = sum(given == length for given, length in zip(order["lengths"], lengths))
        return outcome(status, order["count"] - whole, lengths, words, micros=micros)


serve(Drum)
