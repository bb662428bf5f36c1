"""What tape.py and drum.py share: NATS, and the record. Like them, it follows docs/protocol.md and none of our code."""

import base64
import json
import os
import socket
import sys
import threading
import time
from pathlib import Path
from urllib.parse import urlparse

FOLDER = Path(os.environ["GECOS_OUT"])
PREFIX = f"gecos.{os.environ['GECOS_SITE']}."
BAD_OPCODE = (5, 0o01)


def pack(words):
    spare = 4 * (len(words) % 2)
    stream = int("".join(f"{word:036b}" for word in words) or "0", 2) << spare
    return stream.to_bytes((36 * len(words) + spare) // 8, "big")


def unpack(octets, count):
    bits = "".join(f"{byte:08b}" for byte in octets).ljust(36 * count, "0")
    return [int(bits[at : at + 36], 2) for at in range(0, 36 * count, 36)]


def records_of(order):
    words = iter(unpack(base64.b64decode(order["data"]), sum(order["lengths"])))
    return [[next(words) for _ in range(length)] for length in order["lengths"]]


def shape_of(order):
    if "character" in order:
        return "character"
    return "output" if order["data"] else "input" if order["lengths"] else "none"


def outcome(status, residue=0, lengths=(), words=(), **more):
    return {
        "started": True, "major": status[0], "substatus": status[1], "residue": residue, "lengths": list(lengths),
        "data": base64.b64encode(pack(words)).decode(), "characters": 0, "micros": 0, **more,
    }  # fmt: skip


def refusal(status, order):
    return outcome(status, order["count"], started=False)


def require(message, **types):
    for field, kind in types.items():
        if type(message[field]) is not kind:
            raise TypeError(f"{field} is no {kind.__name__}")


class Unit:
    """A subclass gives ATTENTION, `fresh_state`, `recover` and `execute`, and may extend `act`."""

    def __init__(self, name, publish, units):
        self.name, self.publish, self.units = name, publish, units
        self.record_path = FOLDER / "records" / name
        self.record_path.parent.mkdir(exist_ok=True)
        self.record = json.loads(self.record_path.read_text()) if self.record_path.exists() else self.fresh_record(0)
        self.recover()

    def fresh_record(self, epoch):
        numbers = {"connect": 0, "action": 0, "mount": 0, "specials": 0, "special_at": 0}
        return {"epoch": epoch, **numbers, "answer": None, "result": {}, "pending": [], "state": self.fresh_state()}

    @property
    def state(self):
        return self.record["state"]

    def commit(self):
        draft = self.record_path.with_suffix(".new")
        draft.write_text(json.dumps(self.record))
        draft.replace(self.record_path)

    def send(self, subject, kind, **fields):
        self.publish(subject, {"v": 1, "kind": kind, "unit": self.name, "epoch": self.record["epoch"], **fields})

    def raise_special(self, at):
        record = self.record
        record.update(specials=record["specials"] + 1, special_at=max(at, record["special_at"]))
        record["pending"].append({"number": record["specials"], "at": record["special_at"]})

    def specials_by(self, at):
        return self.record["specials"]

    def send_specials(self):
        for special in self.record["pending"]:
            self.send("ioc.status", "special", **special)

    def admits(self, epoch):
        if epoch < self.record["epoch"]:
            self.send("processor.report", "refusal", refused=epoch)
        elif epoch > self.record["epoch"]:
            self.record = self.fresh_record(epoch)
            self.commit()
        return epoch == self.record["epoch"]

    def on_control(self, message):
        record = self.record
        if message["kind"] == "roll-call":
            last = {"connect": record["connect"], "action": record["action"], "special": record["specials"]}
            self.send("processor.report", "present", last=last)
        elif message["kind"] == "action":
            self.on_action(message)
        elif message["kind"] == "acknowledge" and message["epoch"] == record["epoch"]:
            record["pending"] = [it for it in record["pending"] if it["number"] > message["number"]]
            self.commit()

    def on_action(self, message):
        require(message, epoch=int, number=int, at=int, action=dict)
        if not self.admits(message["epoch"]):
            return
        if message["number"] > self.record["action"]:
            self.record.update(result=self.act(message["action"], message), action=message["number"])
            self.commit()
            self.send_specials()
        if message["number"] == self.record["action"]:
            self.send("processor.report", "done", number=message["number"], result=self.record["result"])

    def act(self, action, message):
        if action["do"] == "fence" and action["through"] >= self.record["connect"]:
            self.record.update(connect=action["through"], answer=None)
        elif action["do"] == "ready":
            self.raise_special(message["at"])
        elif action["do"] in ("mount", "unload", "fault"):
            return {"error": f"{self.name} takes no {action['do']}"}
        return {}

    def on_command(self, command):
        require(command, epoch=int, number=int, at=int, mount=int, orders=list)
        for order in command["orders"] or [{}]:
            require(order, opcode=int, count=int, lengths=list, data=str)
        if not self.admits(command["epoch"]):
            return
        if command["number"] > self.record["connect"]:
            self.record.update(answer=self.carry_out(command), connect=command["number"])
            self.commit()
            self.send_specials()
        if command["number"] == self.record["connect"] and self.record["answer"]:
            self.send("ioc.status", "answer", number=command["number"], **self.record["answer"])

    def carry_out(self, command):
        micros = 0
        for index, order in enumerate(command["orders"]):
            at = command["at"] + micros
            specials = self.specials_by(at)
            is_mine = command["mount"] == self.record["mount"]
            result = self.execute(order, at, index) if is_mine else refusal(self.ATTENTION, order)
            micros += result["micros"]
            if result["major"] != 0:
                break
        return {**result, "order": index, "powerOff": False, "micros": micros, "specials": specials}


def serve(unit_class):
    address = urlparse(os.environ["NATS_URL"])
    server = socket.create_connection((address.hostname, address.port))
    server.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    turn, units = threading.Lock(), {}

    def publish(subject, message):
        body = json.dumps(message)
        server.sendall(f"PUB {PREFIX}{subject} {len(body)}\r\n{body}\r\n".encode())

    def repeat_specials():
        while True:
            time.sleep(0.2)
            with turn:
                for unit in units.values():
                    unit.send_specials()

    def deliver(subject, body):
        name, topic = subject.split(".")[-2:]
        try:
            message = json.loads(body)
            if message["v"] == 1 and topic in ("control", "command"):
                getattr(units[name], f"on_{topic}")(message)
        except (ValueError, LookupError, TypeError) as error:
            print(f"dropped a message on {subject}: {error!r}", file=sys.stderr)

    server.sendall(f"CONNECT {json.dumps({'verbose': False, 'auth_token': os.environ['NATS_TOKEN']})}\r\n".encode())
    for name in os.environ["GECOS_UNITS"].split(","):
        units[name] = unit_class(name, publish, units)
        server.sendall(f"SUB {PREFIX}unit.{name}.* {name}\r\n".encode())
    threading.Thread(target=repeat_specials, daemon=True).start()
    stream = server.makefile("rb")
    for line in stream:
        verb, *fields = line.decode().split()
        body = stream.read(int(fields[-1]) + 2) if verb == "MSG" else None
        with turn:
            if body:
                deliver(fields[0], body)
            elif verb == "PING":
                server.sendall(b"PONG\r\n")
