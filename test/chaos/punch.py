"""A small card punch for decimal cards, which takes no device faults. Its argument names a bug to plant, if any."""

import base64
import json
import os
import socket
import sys
from pathlib import Path
from urllib.parse import urlparse

GLYPHS = "0123456789[#@:>? ABCDEFGHI&.](<\\^JKLMNOPQR-$*);'+/STUVWXYZ_,%=\"!"
BUG = sys.argv[1] if len(sys.argv) > 1 else None
UNIT, PREFIX = os.environ["GECOS_UNITS"], f"gecos.{os.environ['GECOS_SITE']}."
record_path = Path(os.environ["GECOS_OUT"], "record.json")
record = {"epoch": 0, "connect": 0, "answer": None, "bytes": 0}
if record_path.exists():
    record = json.loads(record_path.read_text())
deck = open(record_path.with_name(f"{UNIT}.deck"), "ab", buffering=0)
if BUG != "does-not-cut-back":
    deck.truncate(record["bytes"])

address = urlparse(os.environ["NATS_URL"])
server = socket.create_connection((address.hostname, address.port))
options = json.dumps({"verbose": False, "auth_token": os.environ["NATS_TOKEN"]})
server.sendall(f"CONNECT {options}\r\nSUB {PREFIX}unit.{UNIT}.* 1\r\n".encode())


def send(subject, kind, **fields):
    body = json.dumps({"v": 1, "kind": kind, "unit": UNIT, "epoch": record["epoch"], **fields})
    server.sendall(f"PUB {PREFIX}{subject} {len(body)}\r\n{body}\r\n".encode())


def commit(**changes):
    record.update(changes, bytes=os.fstat(deck.fileno()).st_size)
    record_path.with_suffix(".new").write_text(json.dumps(record))
    record_path.with_suffix(".new").replace(record_path)


def punch(order):
    bits = "".join(f"{byte:08b}" for byte in base64.b64decode(order["data"]))
    for words in order["lengths"]:
        card, bits = "".join(GLYPHS[int(bits[at : at + 6], 2)] for at in range(0, 36 * words, 6)), bits[36 * words :]
        deck.write(f"{card[:80].rstrip()}\n".encode())
    return {
        "order": 0, "started": True, "powerOff": False, "major": 0, "substatus": 0, "residue": 0, "data": "",
        "lengths": order["lengths"], "characters": 0, "micros": 200_000 * len(order["lengths"]), "specials": 0,
    }  # fmt: skip


def take(message):
    if message.get("kind") == "roll-call":
        return send("processor.report", "present")
    if message["epoch"] > record["epoch"]:
        commit(epoch=message["epoch"], connect=0, answer=None)
    number = message["number"]
    if message.get("kind") == "action":
        action = message["action"]
        if action["do"] == "fence" and action["through"] >= record["connect"]:
            commit(connect=action["through"], answer=None)
        send("processor.report", "done", number=number, result={"error": "no faults"} if action["do"] == "fault" else {})
    elif "orders" in message:
        if number > record["connect"] or (BUG == "punches-a-repeat" and number == record["connect"]):
            commit(connect=number, answer=punch(message["orders"][0]))
        if number == record["connect"] and record["answer"]:
            send("ioc.status", "answer", number=number, **record["answer"])


lines = server.makefile("rb")
for line in lines:
    if line.startswith(b"MSG "):
        take(json.loads(lines.read(int(line.split()[-1]) + 2)))
