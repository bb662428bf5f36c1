#!/usr/bin/env python3
"""A card punch for gecos, written to docs/protocol.md and docs/devices/card-punch.md with the standard library alone.

    gecos verify card-punch --command 'python3 punch.py'
    gecos run --service card-punch='python3 punch.py' DECK

It makes no faults, and ignores the fields for a power cut. docs/own-device.md explains it.
"""

import base64
import itertools
import json
import os
import select
import socket
import sys
import time
from pathlib import Path
from urllib.parse import urlparse

PREFIX = f"gecos.{os.environ['GECOS_SITE']}."
FOLDER = Path(os.environ["GECOS_OUT"])
REPEAT_SECONDS = 0.1

# Cards

GLYPHS = "0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);'+/STUVWXYZ_,%=\"!"
DIGITS = [0, *(0o1000 >> row for row in range(1, 10)), *(0o1000 >> row | 0o0002 for row in range(2, 8))]
HOLES = [zone | digit for zone in (0, 0o4000, 0o2000, 0o1000) for digit in DIGITS]
HOLES[0o00], HOLES[0o20], HOLES[0o32], HOLES[0o40], HOLES[0o52], HOLES[0o60] = 0o1000, 0, 0o4000, 0o3000, 0o2000, 0o5000
GLYPH_OF = dict(zip(HOLES, GLYPHS))
BINARY, DECIMAL, EDITED, STATUS_COMMANDS = 0o11, 0o12, 0o13, (0o00, 0o40)
READY, FEED_FAILURE, BAD_OPCODE = (0, 0), (2, 0o10), (5, 1)
IGNORE, BLANK, ESCAPE = 0o17, 0o20, 0o77
COLUMNS, CARD_MICROS = 80, 200_000


def edit(codes):
    """Yields the codes that an edited record punches."""
    codes = iter(codes)
    for code in codes:
        if code == ESCAPE:
            control = next(codes, 0)
            if control < 0o40:
                return
            if control < 0o60:
                yield from [BLANK] * 8 * (control & 0o17)
            if control == ESCAPE:
                yield from itertools.islice(codes, 1)
        elif code != IGNORE:
            yield code


def lines_of(order):
    """Yields the deck's line for each record of an order."""
    bits = "".join(f"{byte:08b}" for byte in base64.b64decode(order["data"]))
    width = 12 if order["opcode"] == BINARY else 6
    for words in order["lengths"]:
        columns = [int(bits[at : at + width], 2) for at in range(0, 36 * words, width)]
        bits = bits[36 * words :]
        if order["opcode"] != BINARY:
            columns = [HOLES[code] for code in (edit(columns) if order["opcode"] == EDITED else columns)]
        columns = columns[:COLUMNS]
        while columns and columns[-1] == 0:
            columns.pop()
        if all(holes in GLYPH_OF for holes in columns):
            yield "".join(GLYPH_OF[holes] for holes in columns) + "\n"
        else:
            yield "~raw" + "".join(f"{holes:04o}" for holes in columns) + "\n"


# The unit


def fresh_record(epoch):
    return {"epoch": epoch, "connect": 0, "answer": None, "action": 0, "result": {}, "specials": 0, "pending": [], "bytes": 0}


def require(message, **types):
    """Raises an error unless the message has these fields. It is called before anything is changed."""
    for field, kind in types.items():
        if type(message[field]) is not kind:
            raise TypeError(f"{field} is no {kind.__name__}")


class Punch:
    def __init__(self, name):
        self.name, self.deck, self.record_path = name, FOLDER / f"{name}.deck", FOLDER / f"{name}.json"
        self.record = json.loads(self.record_path.read_text()) if self.record_path.exists() else fresh_record(0)
        if self.deck_bytes() > self.record["bytes"]:
            os.truncate(self.deck, self.record["bytes"])

    def deck_bytes(self):
        return self.deck.stat().st_size if self.deck.exists() else 0

    def commit(self):
        draft = self.record_path.with_suffix(".new")
        draft.write_text(json.dumps(self.record))
        draft.replace(self.record_path)

    def send(self, subject, kind, **fields):
        publish(subject, {"v": 1, "kind": kind, "unit": self.name, "epoch": self.record["epoch"], **fields})

    def send_specials(self):
        for special in self.record["pending"]:
            self.send("ioc.status", "special", **special)

    def admits(self, epoch):
        if epoch < self.record["epoch"]:
            self.send("processor.report", "refusal", refused=epoch)
            return False
        if epoch > self.record["epoch"]:
            self.set_deck_aside()
            self.record = fresh_record(epoch)
            self.commit()
        return True

    def set_deck_aside(self):
        if self.deck_bytes():
            (FOLDER / "earlier").mkdir(exist_ok=True)
            paths = (FOLDER / "earlier" / f"{self.name}.{number}.deck" for number in itertools.count(1))
            self.deck.rename(next(path for path in paths if not path.exists()))

    def on_control(self, message):
        if message["kind"] == "roll-call":
            self.send("processor.report", "present")
        elif message["kind"] == "action":
            self.on_action(message)
        elif message["kind"] == "acknowledge" and message["epoch"] == self.record["epoch"]:
            self.record["pending"] = [it for it in self.record["pending"] if it["number"] > message["number"]]
            self.commit()

    def on_action(self, message):
        require(message, epoch=int, number=int, at=int, action=dict)
        if not self.admits(message["epoch"]):
            return
        if message["number"] > self.record["action"]:
            self.record.update(result=self.act(message["action"], message["at"]), action=message["number"])
            self.commit()
            self.send_specials()
        if message["number"] == self.record["action"]:
            self.send("processor.report", "done", number=message["number"], result=self.record["result"])

    def act(self, action, at):
        if action["do"] == "fence" and action["through"] >= self.record["connect"]:
            self.record.update(connect=action["through"], answer=None)
        elif action["do"] == "ready":
            self.record["specials"] += 1
            self.record["pending"].append({"number": self.record["specials"], "at": at})
        elif action["do"] in ("mount", "unload", "fault"):
            return {"error": f"{self.name} takes no {action['do']}"}
        return {}

    def on_command(self, command):
        require(command, epoch=int, number=int, mount=int, orders=list)
        for order in command["orders"] or [{}]:
            require(order, opcode=int, count=int, lengths=list, data=str)
        if not self.admits(command["epoch"]):
            return
        if command["number"] > self.record["connect"]:
            self.record.update(answer=self.carry_out(command), connect=command["number"])
            self.commit()
        if command["number"] == self.record["connect"] and self.record["answer"]:
            self.send("ioc.status", "answer", number=command["number"], **self.record["answer"])

    def carry_out(self, command):
        cards = 0
        for index, order in enumerate(command["orders"]):
            status = FEED_FAILURE if command["mount"] != 0 else self.execute(order)
            if status != READY:
                break
            cards += len(order["lengths"])
        is_done = status == READY
        return {
            "order": index, "started": is_done, "powerOff": False, "major": status[0], "substatus": status[1],
            "residue": 0 if is_done else order["count"], "lengths": order["lengths"] if is_done else [],
            "data": "", "characters": 0, "micros": cards * CARD_MICROS, "specials": self.record["specials"],
        }  # fmt: skip

    def execute(self, order):
        if order["opcode"] in STATUS_COMMANDS and not order["lengths"] and "character" not in order:
            return READY
        if order["opcode"] not in (BINARY, DECIMAL, EDITED) or not order["data"]:
            return BAD_OPCODE
        if self.deck_bytes() < self.record["bytes"]:
            return FEED_FAILURE
        text = "".join(lines_of(order))
        with self.deck.open("a") as deck:
            deck.write(text)
        self.record["bytes"] += len(text)
        return READY


# NATS


def publish(subject, message):
    body = json.dumps(message)
    server.sendall(f"PUB {PREFIX}{subject} {len(body)}\r\n{body}\r\n".encode())


def receive():
    """Yields each message's subject and body, and None whenever it has waited."""
    unread = b""
    while True:
        line, has_line, rest = unread.partition(b"\r\n")
        size = int(line.split()[-1]) + 2 if has_line and line.startswith(b"MSG ") else 0
        if has_line and len(rest) >= size:
            unread = rest[size:]
            if size:
                yield line.split()[1].decode(), rest[:size]
            elif line == b"PING":
                server.sendall(b"PONG\r\n")
        elif select.select([server], [], [], REPEAT_SECONDS)[0]:
            unread += server.recv(65536) or sys.exit("the server has closed the connection")
        else:
            yield None


punches = [Punch(name) for name in os.environ["GECOS_UNITS"].split(",")]
handlers = {f"{PREFIX}unit.{it.name}.control": it.on_control for it in punches}
handlers |= {f"{PREFIX}unit.{it.name}.command": it.on_command for it in punches}

address = urlparse(os.environ["NATS_URL"])
server = socket.create_connection((address.hostname, address.port))
server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
server.sendall(f"CONNECT {json.dumps({'verbose': False, 'auth_token': os.environ['NATS_TOKEN']})}\r\n".encode())
for number, subject in enumerate(handlers):
    server.sendall(f"SUB {subject} {number}\r\n".encode())

repeated_at = 0
for received in receive():
    if received:
        try:
            message = json.loads(received[1])
            if message["v"] == 1:
                handlers[received[0]](message)
        except (ValueError, LookupError, TypeError) as error:
            print(f"dropped a malformed message on {received[0]}: {error!r}", file=sys.stderr)
    if time.monotonic() - repeated_at >= REPEAT_SECONDS:
        repeated_at = time.monotonic()
        for punch in punches:
            punch.send_specials()
