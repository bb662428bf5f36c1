#!/usr/bin/env python3
"""A printer for gecos, written to docs/protocol.md with nothing but the standard library.

usage: printer.py [nats://HOST:PORT FOLDER UNIT...]

Without arguments it takes NATS_URL, GECOS_OUT and GECOS_UNITS, which `--service` and `gecos verify` set.
NATS_TOKEN gives the server's token, and GECOS_SITE the site's name if it is not "default". The paper is FOLDER/UNIT.txt.
It never runs out, and the only faults are attention and lost-interrupt.
The program ends when it loses its server; started again, it goes on where it was.
"""

import base64
import itertools
import json
import os
import re
import select
import socket
import sys
import time
from pathlib import Path
from urllib.parse import urlparse

GLYPHS = "0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);'+/STUVWXYZ_,%=\"!"
IGNORE, ESCAPE, TOP_OF_PAGE = 0o17, 0o77, 0o20
PRINT, PRINT_EDITED, STATUS_COMMANDS = 0o10, 0o30, (0o00, 0o40)
READY, OUT_OF_PAPER, BAD_OPCODE = (0, 0), (2, 1), (5, 1)
COLUMNS, PAGE_LINES, ROW_MICROS = 136, 60, 50_000
PAPER_CHUNK_BYTES = 96 * 1024
IDLE_SECONDS = 0.25


class Nats:
    """As much of the NATS text protocol as a device needs."""

    def __init__(self, url, site):
        address = urlparse(url)
        self.socket = socket.create_connection((address.hostname, address.port or 4222))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.prefix = f"gecos.{site}."
        self.unread = b""
        options = {"verbose": False, "auth_token": os.environ.get("NATS_TOKEN", "")}
        self.socket.sendall(f"CONNECT {json.dumps(options)}\r\n".encode())

    def subscribe(self, subject, number):
        self.socket.sendall(f"SUB {self.prefix}{subject} {number}\r\n".encode())

    def publish(self, subject, message):
        body = json.dumps({"v": 1, **message}).encode()
        self.socket.sendall(f"PUB {self.prefix}{subject} {len(body)}\r\n".encode() + body + b"\r\n")

    def receive(self):
        """The next subject and body, or None if the line stays idle."""
        while True:
            line, ended, rest = self.unread.partition(b"\r\n")
            size = int(line.split()[-1]) + 2 if ended and line.startswith(b"MSG ") else 0
            if ended and len(rest) >= size:
                self.unread = rest[size:]
                if size:
                    return line.split()[1].decode()[len(self.prefix) :], rest[: size - 2]
                if line == b"PING":
                    self.socket.sendall(b"PONG\r\n")
                elif line.startswith(b"-ERR"):
                    raise ConnectionError(line.decode())
            elif not select.select([self.socket], [], [], IDLE_SECONDS)[0]:
                return None
            elif more := self.socket.recv(65536):
                self.unread += more
            else:
                raise ConnectionError("the server has closed the connection")


def records_of(order):
    """Each record of an output order, as six-bit codes."""
    bits = "".join(f"{byte:08b}" for byte in base64.b64decode(order["data"]))
    start = 0
    for words in order["lengths"]:
        yield [int(bits[at : at + 6], 2) for at in range(start, start + 36 * words, 6)]
        start += 36 * words


def edit(codes):
    """An edited line's text, and its slew."""
    text, codes = "", iter(codes)
    for code in codes:
        if code != ESCAPE:
            text += "" if code == IGNORE else GLYPHS[code]
        elif (control := next(codes, 0o60)) < 0o40:
            return text, control if control <= TOP_OF_PAGE else 1
        elif control < 0o60:
            text += " " * 8 * (control & 0o17)
        elif control == ESCAPE and (literal := next(codes, None)) is not None:
            text += GLYPHS[literal]
    return text, 1


def fresh_record(epoch):
    return {
        "epoch": epoch, "connect": 0, "answer": None, "action": 0, "result": {}, "specials": 0, "unheard": [],
        "paper_bytes": 0, "line": 0, "before_next_line": "", "out_of_paper": False, "faults": [], "withheld_through": -1,
    }  # fmt: skip


class Printer:
    def __init__(self, nats, folder, name, printers):
        self.nats, self.name, self.printers, self.rows = nats, name, printers, 0
        self.record_path = folder / f"{name}.json"
        self.record = json.loads(self.record_path.read_text()) if self.record_path.exists() else fresh_record(0)
        self.paper_path = folder / f"{name}.txt"
        self.paper = open(self.paper_path, "a+b", buffering=0)
        self.paper.truncate(min(self.record["paper_bytes"], self.paper_path.stat().st_size))

    def commit(self):
        draft = self.record_path.with_suffix(".new")
        draft.write_text(json.dumps(self.record))
        draft.replace(self.record_path)

    def send(self, subject, kind, **fields):
        self.nats.publish(subject, {"kind": kind, "unit": self.name, "epoch": self.record["epoch"], **fields})

    def announce_specials(self):
        for special in self.record["unheard"]:
            self.send("ioc.status", "special", **special)

    def admits(self, epoch):
        if epoch < self.record["epoch"]:
            self.send("processor.report", "refusal", refused=epoch)
        elif epoch > self.record["epoch"]:
            self.set_paper_aside()
            self.record = fresh_record(epoch)
            self.commit()
        return epoch == self.record["epoch"]

    def set_paper_aside(self):
        if self.paper_path.stat().st_size:
            earlier = self.paper_path.with_name("earlier")
            earlier.mkdir(exist_ok=True)
            paths = (earlier / f"{self.name}.{number}.txt" for number in itertools.count(1))
            self.paper.close()
            self.paper_path.rename(next(it for it in paths if not it.exists()))
            self.paper = open(self.paper_path, "a+b", buffering=0)

    def on_control(self, control):
        if control["kind"] == "roll-call":
            self.send("processor.report", "present")
        elif control["kind"] == "acknowledge":
            if control["epoch"] == self.record["epoch"]:
                self.record["unheard"] = [it for it in self.record["unheard"] if it["number"] > control["number"]]
        elif control["kind"] == "action" and self.admits(control["epoch"]):
            if control["number"] > self.record["action"]:
                self.record.update(result=self.act(control["action"], control["at"]), action=control["number"])
                self.commit()
                self.announce_specials()
            if control["number"] == self.record["action"]:
                self.send("processor.report", "done", number=control["number"], result=self.record["result"])

    def act(self, action, at):
        record, do = self.record, action["do"]
        if do == "fence":
            if action["through"] >= record["connect"]:
                record.update(connect=action["through"], answer=None)
            if "withdraw" in action:
                record["faults"] = [it for it in record["faults"] if it.get("number") != action["withdraw"]]
                return {"withdrawn": True}
        elif do == "ready":
            record.update(out_of_paper=False, specials=record["specials"] + 1)
            record["unheard"].append({"number": record["specials"], "at": at})
        elif do == "clear":
            self.put("", TOP_OF_PAGE)
            return {"paperBytes": record["paper_bytes"]}
        elif do == "fault":
            if action["fault"]["kind"] not in ("attention", "lost-interrupt") or "rate" in action["fault"]:
                return {"error": f"{self.name} makes only attention and lost-interrupt, and at no rate"}
            record["faults"].append({"after": 0, "times": 1, **action["fault"]})
        elif do in ("mount", "unload"):
            return {"error": f"{self.name} takes no reels"}
        return {}

    def on_command(self, command):
        if not command["orders"]:
            raise ValueError("a connect with no order")
        if not self.admits(command["epoch"]):
            return
        record = self.record
        if command["number"] > record["connect"]:
            is_refused = record["out_of_paper"] or command["mount"] != 0
            fault = None if is_refused else self.due_fault()
            answer = self.carry_out(command["orders"], fault, is_refused)
            withheld = command["issue"] if fault == "lost-interrupt" else -1
            record.update(connect=command["number"], answer=answer, withheld_through=withheld)
            self.commit()
        if command["number"] == record["connect"] and record["answer"] and command["issue"] > record["withheld_through"]:
            self.send("ioc.status", "answer", number=command["number"], **record["answer"])

    def due_fault(self):
        """A fault of the type is kept by the unit that was sent it, and counts the connects of all."""
        holders = [it for it in self.printers if it.record["epoch"] == self.record["epoch"] and it.record["faults"]]
        faults = [it for holder in holders for it in holder.record["faults"] if it["target"] in (self.name, "printer")]
        due = next((it for it in faults if it["after"] <= 0 < it["times"]), None)
        for fault in faults:
            fault["after"] -= 1
            fault["times"] -= fault is due
        for holder in holders:
            if holder is not self:
                holder.commit()
        return due and due["kind"]

    def carry_out(self, orders, fault, is_refused):
        self.rows = 0
        for index, order in enumerate(orders):
            runs_out = fault == "attention" and index == len(orders) - 1
            status, printed = (OUT_OF_PAPER, 0) if is_refused else self.execute(order, runs_out)
            if status != READY:
                break
        return {
            "order": index, "started": status == READY or printed > 0, "powerOff": False,
            "major": status[0], "substatus": status[1], "residue": 0 if status == READY else order["count"] - printed,
            "lengths": order["lengths"][:printed], "data": "", "characters": 0, "micros": self.rows * ROW_MICROS,
            "specials": self.record["specials"], **({"remark": {"fault": fault}} if fault else {}),
        }  # fmt: skip

    def execute(self, order, runs_out):
        """The order's status, and how many lines it printed."""
        is_print = order["opcode"] in (PRINT, PRINT_EDITED) and order["data"]
        is_status = order["opcode"] in STATUS_COMMANDS and not order["lengths"] and "character" not in order
        if not is_print and not is_status:
            return BAD_OPCODE, 0
        lines = list(records_of(order))
        if runs_out:
            self.record["out_of_paper"] = True
            lines = lines[: len(lines) // 2]
        for codes in lines:
            text, slew = edit(codes) if order["opcode"] == PRINT_EDITED else ("".join(GLYPHS[it] for it in codes), 1)
            text = text.rstrip()
            while len(text) > COLUMNS:
                self.put(text[:COLUMNS], 1)
                text, self.rows = text[COLUMNS:], self.rows + 1
            self.put(text, slew)
            self.rows += 1
        return (OUT_OF_PAPER if runs_out else READY), len(lines)

    def put(self, text, slew):
        """A carriage return or a form feed is written only when there is something to follow it."""
        record, text = self.record, text.rstrip()
        held, line = record["before_next_line"], record["line"]
        if text or (held == "\f" and 0 < slew < TOP_OF_PAGE):
            text, held = held + text, "\r"
        if 0 < slew < TOP_OF_PAGE:
            feeds = min(slew, PAGE_LINES - line)
            line = (line + feeds) % PAGE_LINES
            text, held = text + "\n" * feeds, "" if line else "\f"
        elif slew == TOP_OF_PAGE and (line or held == "\r"):
            text, held, line = text + ("\n" if held == "\r" else ""), "\f", 0
        self.paper.write(text.encode())
        record.update(paper_bytes=record["paper_bytes"] + len(text), line=line, before_next_line=held)

    def on_paper(self, asked):
        if not re.fullmatch(r"[\w-]{1,64}", asked["client"], re.ASCII):
            raise ValueError("not the name of a client")
        length = self.record["paper_bytes"]
        start = min(max(asked["question"]["from"], 0), length)
        end = max(start, min(asked["question"].get("to", length), length, start + PAPER_CHUNK_BYTES))
        self.paper.seek(start)
        reply = {"text": self.paper.read(end - start).decode(), "next": end, "length": length}
        self.nats.publish(f"client.{asked['client']}.unit.{self.name}.paper", {"number": asked["number"], "reply": reply})


def serve(url, folder, names):
    folder.mkdir(parents=True, exist_ok=True)
    nats = Nats(url, os.environ.get("GECOS_SITE", "default"))
    printers = []
    printers.extend(Printer(nats, folder, name, printers) for name in names)
    handlers = {
        f"unit.{it.name}.{topic}": handler
        for it in printers
        for topic, handler in (("control", it.on_control), ("command", it.on_command), ("paper", it.on_paper))
    }
    for number, subject in enumerate(handlers):
        nats.subscribe(subject, number)
    announced = 0
    while True:
        if received := nats.receive():
            try:
                message = json.loads(received[1])
                if message["v"] != 1:
                    raise ValueError("not of version 1")
                handlers[received[0]](message)
            except (ValueError, LookupError, TypeError) as error:
                print(f"dropped a bad message on {received[0]}: {error!r}", file=sys.stderr)
        if time.monotonic() - announced >= IDLE_SECONDS:
            announced = time.monotonic()
            for printer in printers:
                printer.announce_specials()


if __name__ == "__main__":
    arguments = sys.argv[1:]
    if not arguments and "GECOS_UNITS" in os.environ:
        arguments = [os.environ["NATS_URL"], os.environ["GECOS_OUT"], *os.environ["GECOS_UNITS"].split(",")]
    if len(arguments) < 3:
        sys.exit(__doc__)
    try:
        serve(arguments[0], Path(arguments[1]), arguments[2:])
    except OSError as error:
        sys.exit(f"printer.py: {error}")
    except KeyboardInterrupt:
        pass
