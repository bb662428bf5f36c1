"""Nine-track tape handlers for the reels of the library, written to docs/devices/magnetic-tape.md. They make no faults."""

import itertools
import os
import shutil

from unit import BAD_OPCODE, FOLDER, Unit, outcome, pack, records_of, refusal, serve, shape_of, unpack

READS, WRITES, WRITE_MARK, ERASE = (0o05, 0o04, 0o03), (0o15, 0o14, 0o13), 0o55, 0o54
FORWARD, BACK, FORWARD_FILE, BACK_FILE, REWIND, UNLOAD = 0o44, 0o46, 0o45, 0o47, 0o70, 0o72
MOTIONLESS = (0o00, 0o40, 0o60, 0o61, 0o64, 0o43, 0o42, 0o65, 0o41)
SHAPES = {
    **dict.fromkeys(READS, ["input"]),
    **dict.fromkeys(WRITES, ["output", "character"]),
    **dict.fromkeys((WRITE_MARK, ERASE, FORWARD, BACK, FORWARD_FILE, BACK_FILE, REWIND, UNLOAD, *MOTIONLESS), ["none"]),
}
REWINDING, PROTECTED, STANDBY, OFF_THE_END = (1, 0o01), (2, 0o01), (2, 0o04), (2, 0o20)
BLANK_TAPE, END_OF_TAPE, END_OF_FILE, AT_LOAD_POINT = (3, 0o02), (3, 0o40), (4, 0o23), (5, 0o10)
GAP_FRAMES, ERASE_FRAMES, FOOT_FRAMES, FRAME_MICROS, COMMAND_MICROS = 480, 6800, 9600, 1e6 / (150 * 800), 100
MARK = b""


def path_of(serial):
    return FOLDER / "reels" / f"{serial}.tap"


def framed(item):
    length = len(item).to_bytes(4, "little")
    return length + item + bytes(len(item) % 2) + length if item else length


def frames_of(item):
    return GAP_FRAMES + (len(item) or 1)


class Handler(Unit):
    """The record has the reel's `size`, and the head's `position` in records and marks."""

    ATTENTION = STANDBY

    def fresh_state(self):
        return {"reel": None, "rewound_at": 0, "special_times": []}

    @property
    def reel(self):
        return self.state["reel"]

    def recover(self):
        if self.reel and path_of(self.reel["name"]).exists():
            os.truncate(path_of(self.reel["name"]), self.reel["size"])

    def load(self):
        path = path_of(self.reel["name"])
        image, items, at = path.read_bytes()[: self.reel["size"]] if path.exists() else b"", [], 0
        while at < len(image):
            length = int.from_bytes(image[at : at + 4], "little")
            items.append(image[at + 4 : at + 4 + length])
            at += len(framed(items[-1]))
        return items

    def store(self, items):
        path, image = path_of(self.reel["name"]), b"".join(map(framed, items))
        path.parent.mkdir(exist_ok=True)
        draft = FOLDER / f"{self.name}.draft"
        draft.write_bytes(image)
        draft.replace(path)
        self.reel["size"] = len(image)

    def raise_special(self, at):
        super().raise_special(at)
        self.state["special_times"].append(self.record["special_at"])

    def specials_by(self, at):
        return sum(time <= at for time in self.state["special_times"])

    def act(self, action, message):
        if action["do"] == "mount":
            return self.mount(action, message)
        if action["do"] == "unload":
            if self.reel and action["scratch"] and self.reel["fresh"]:
                path_of(self.reel["name"]).unlink(missing_ok=True)
            self.state["left"], self.state["reel"], self.record["mount"] = self.reel, None, 0
            return {}
        if action["do"] == "find-blank":
            return {"reel": self.unused_name(action["reel"])}
        if action["do"] == "discard" and action["reel"] not in self.holders():
            path_of(action["reel"]).unlink(missing_ok=True)
        return super().act(action, message)

    def holders(self):
        return {it.reel["name"]: it for it in self.units.values() if it.reel}

    def unused_name(self, prefix):
        names = (f"{prefix}{number}" for number in itertools.count(1))
        return next(it for it in names if it not in self.holders() and not path_of(it).exists())

    def mount(self, action, message):
        holders = self.holders()
        name = self.unused_name(action["reel"]) if action["fresh"] else action["reel"]
        if holders.get(name, self) is not self:
            return {"error": f"{name} is on {holders[name].name}"}
        traits = {"ring": action.get("ring", True), "fresh": action["fresh"], "is_kept": action["fresh"]}
        if "from" in action and (left := self.units[action["from"]].state.get("left")):
            traits = {key: left[key] for key in traits}
        size = path_of(name).stat().st_size if path_of(name).exists() else 0
        if action.get("blank") and size:
            return {"error": f"{name} is not blank"}
        marker = action.get("feet", 2400) * FOOT_FRAMES
        self.state["reel"] = {"name": name, "size": size, "position": 0, "travel": 0, "marker": marker, **traits}
        self.reel["data_end"] = max((at + 2 for at, item in enumerate(self.load()) if item), default=0)
        self.state["rewound_at"], self.record["mount"] = 0, message["number"]
        self.raise_special(message["at"])
        return {"reel": name}

    def objection(self, order, at, index):
        opcode, reel = order["opcode"], self.reel
        writes = opcode in (*WRITES, WRITE_MARK, ERASE)
        if not reel or reel.get("is_unloaded"):
            return STANDBY
        if at < self.state["rewound_at"]:
            return REWINDING
        if shape_of(order) not in SHAPES.get(opcode, []) or (writes and index > 0):
            return BAD_OPCODE
        if writes and not reel["ring"]:
            return PROTECTED
        if writes and reel["travel"] >= reel["marker"] + 25 * FOOT_FRAMES:
            return OFF_THE_END
        if opcode in (BACK, BACK_FILE) and reel["travel"] == 0:
            return AT_LOAD_POINT
        return None

    def ready(self):
        return 0, (0 if self.reel["ring"] else 0o01) | (0o02 if self.reel["travel"] == 0 else 0) | 0o04

    def execute(self, order, at, index):
        if objection := self.objection(order, at, index):
            return refusal(objection, order)
        opcode, start = order["opcode"], self.reel["travel"]
        if opcode in (REWIND, UNLOAD):
            return self.rewind(at, opcode == UNLOAD)
        if opcode in MOTIONLESS:
            result = outcome(self.ready())
        elif opcode in (*WRITES, WRITE_MARK, ERASE):
            result = self.write(order)
        else:
            result = self.read(order) if opcode in READS else self.space(order)
        return {**result, "micros": COMMAND_MICROS + round(abs(self.reel["travel"] - start) * FRAME_MICROS)}

    def rewind(self, at, unloads):
        status = self.ready()
        if self.reel["travel"]:
            self.state["rewound_at"] = at + COMMAND_MICROS + round(self.reel["travel"] * FRAME_MICROS / 2)
            self.raise_special(self.state["rewound_at"])
        self.reel.update(position=0, travel=0, is_unloaded=unloads)
        return outcome(status, micros=COMMAND_MICROS)

    def step(self, items, way):
        """Passes a record or a mark and returns it. Returns None at either end of the data."""
        reel = self.reel
        at = reel["position"] if way > 0 else reel["position"] - 1
        item = items[at] if 0 <= at < len(items) else None
        if item is not None:
            reel.update(position=reel["position"] + way, travel=reel["travel"] + way * frames_of(item))
        if way < 0 and reel["position"] == 0:
            reel["travel"] = 0
        return item

    def read(self, order):
        items, lengths, words, status = self.load(), [], [], None
        for room in order["lengths"]:
            item = self.step(items, 1)
            if not item:
                status = BLANK_TAPE if item is None else END_OF_FILE
                break
            lengths.append(min(room, -(-(8 * len(item) - 4) // 36)))
            words += unpack(item, lengths[-1])
        return outcome(status or self.ready(), order["count"] - len(lengths), lengths, words)

    def space(self, order):
        way = -1 if order["opcode"] in (BACK, BACK_FILE) else 1
        by_files = order["opcode"] in (FORWARD_FILE, BACK_FILE)
        items, left = self.load(), order["count"]
        while left:
            item = self.step(items, way)
            if item is None:
                return outcome(BLANK_TAPE if way > 0 else self.ready(), left)
            if item == MARK and not by_files:
                return outcome(END_OF_FILE, left)
            left -= item == MARK or not by_files
        return outcome(END_OF_FILE if by_files else self.ready())

    def write(self, order):
        reel, items = self.reel, self.load()
        if reel["position"] < min(reel["data_end"], len(items)) and not reel["is_kept"]:
            self.keep_copy()
        if reel["position"] < len(items):
            # The tail is lost whatever follows, so the record must say so before the new bytes take its place.
            del items[reel["position"] :]
            reel["size"] = sum(len(framed(item)) for item in items)
            self.commit()
        if order["opcode"] == ERASE:
            reel["travel"] += order["count"] * ERASE_FRAMES
            self.store(items)
            return outcome(self.ready())
        done, status = 0, None
        for item in map(pack, records_of(order)) if order["data"] else [MARK] * order["count"]:
            items.append(item)
            self.step(items, 1)
            done += 1
            if reel["travel"] > reel["marker"]:
                status = END_OF_TAPE
                break
        self.store(items)
        return outcome(status or self.ready(), order["count"] - done, order["lengths"][:done])

    def keep_copy(self):
        (FOLDER / "earlier").mkdir(exist_ok=True)
        paths = (FOLDER / "earlier" / f"{self.reel['name']}.{number}.tap" for number in itertools.count(1))
        shutil.copy(path_of(self.reel["name"]), next(path for path in paths if not path.exists()))
        self.reel["is_kept"] = True


serve(Handler)
