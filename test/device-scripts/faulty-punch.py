"""A card punch whose answers are right and whose deck is wrong, in the way that its argument names. It has no faults."""

import json
import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "examples" / "python"))
from printer import GLYPHS, Nats, edit, records_of

BUG = sys.argv[1]
deck, kept = (Path(os.environ["GECOS_OUT"], name) for name in ("CP1.deck", "last-connect"))
last = int(kept.read_text()) if kept.exists() and BUG != "forgets" else 0
if BUG == "empties":
    deck.write_text("")


def line_of(opcode, codes):
    if opcode == 0o11:
        return "~raw" + "".join(f"{code:02o}" for code in codes).rstrip("0")
    return (edit(codes)[0] if opcode == 0o13 else "".join(GLYPHS[code] for code in codes)).rstrip()


nats = Nats(os.environ["NATS_URL"], os.environ["GECOS_SITE"])
nats.subscribe("unit.CP1.*", 1)
while True:
    if not (received := nats.receive()):
        continue
    message = json.loads(received[1])
    sender = {"unit": "CP1", "epoch": message.get("epoch", 0), "number": message.get("number")}
    if message.get("kind") == "roll-call":
        nats.publish("processor.report", {"kind": "present", **sender})
    elif message.get("kind") == "action":
        nats.publish("processor.report", {"kind": "done", **sender, "result": {}})
    elif "orders" in message:
        [order] = message["orders"]
        if message["number"] > last or (BUG == "doubles" and message["issue"] > 0):
            with deck.open("a") as file:
                file.writelines(line_of(order["opcode"], codes) + "\n" for codes in records_of(order))
            last = message["number"]
            kept.write_text(str(last))
        nats.publish("ioc.status", {
            "kind": "answer", **sender, "order": 0, "started": True, "powerOff": False, "major": 0, "substatus": 0,
            "residue": 0, "lengths": order["lengths"], "data": "", "characters": 0, "micros": 200_000 * order["count"],
            "specials": 0,
        })  # fmt: skip
