// Other ways to write a correct punch. No rule may fail one of them.

import type { Change } from './devices.ts';

const LOAD = 'json.loads(self.record_path.read_text()) if self.record_path.exists() else fresh_record(0)';
const COMMIT = `    def commit(self):
        draft = self.record_path.with_suffix(".new")
        draft.write_text(json.dumps(self.record))
        draft.replace(self.record_path)
`;

/** `methods` defines `load`, which returns the record's JSON or None, and `commit`. */
const keptBy = (methods: string): Change[] => [
  [LOAD, 'json.loads(self.load() or "null") or fresh_record(0)'],
  [COMMIT, methods],
];

const inSqlite = (mode: string): Change[] =>
  keptBy(`
    def load(self):
        self.db = __import__("sqlite3").connect(self.record_path, isolation_level=None)
        self.db.executescript("pragma synchronous=off; pragma journal_mode=${mode}; create table if not exists r(id primary key, json)")
        return self.db.execute("select max(json) from r").fetchone()[0]

    def commit(self):
        self.db.execute("replace into r values (1, ?)", [json.dumps(self.record)])
`);

export const STYLES: Record<string, Change[]> = {
  'its record in SQLite': inSqlite('delete'),
  'its record in SQLite with a write-ahead log': inSqlite('wal'),
  'its record in an append-only log': keptBy(`
    def load(self):
        self.log = self.record_path.open("a+b", buffering=0)
        *lines, torn = self.record_path.read_bytes().split(b"\\n")
        self.log.truncate(self.record_path.stat().st_size - len(torn))
        return lines and lines[-1]

    def commit(self):
        line = json.dumps(self.record).encode() + b"\\n"
        if self.log.write(line) < len(line):
            sys.exit("a short write")
`),
  'its record in two files, rewritten in turn': keptBy(`
    def load(self):
        texts = [path.read_text() for path in FOLDER.glob("slot?")]
        self.turn, text = max([json.loads(it) for it in texts if it.endswith("\\n")], default=[0, None])
        return text

    def commit(self):
        self.turn += 1
        (FOLDER / f"slot{self.turn % 2}").write_text(json.dumps([self.turn, json.dumps(self.record)]) + "\\n")
`),
  'a new file for each record': keptBy(`
    def load(self):
        paths = sorted(FOLDER.glob("*.commit"))
        self.turn = int(paths[-1].stem) if paths else 0
        return paths and paths[-1].read_text()

    def commit(self):
        self.turn += 1
        (FOLDER / "draft").write_text(json.dumps(self.record))
        (FOLDER / "draft").rename(FOLDER / f"{self.turn:09}.commit")
        (FOLDER / f"{self.turn - 1:09}.commit").unlink(missing_ok=True)
`),
  'its deck held open': [
    ['with self.deck.open("a") as deck:', 'if deck := vars(self).get("file") or self.deck.open("a"):'],
    ['deck.write(text)', 'self.file = deck; deck.write(text); deck.flush()'],
    ['    def set_deck_aside(self):\n', '    def set_deck_aside(self):\n        self.file = None\n'],
  ],
  'a feed failure for a write that fails': [
    [
      '        with self.deck.open("a") as deck:\n            deck.write(text)\n',
      `        try:
            with self.deck.open("a") as deck:
                deck.write(text)
        except OSError:
            os.truncate(self.deck, self.record["bytes"])
            return FEED_FAILURE\n`,
    ],
  ],
  'a log of its own, written after each reply': [
    [
      '{body}\\r\\n".encode())\n',
      '{body}\\r\\n".encode())\n    print(body[:40], file=(FOLDER / "log").open("a"), flush=True)\n',
    ],
  ],
  'a second between the repeats of a special': [['REPEAT_SECONDS = 0.1', 'REPEAT_SECONDS = 1']],
  'no commit for an acknowledgement': [['message["number"]]\n            self.commit()\n', 'message["number"]]\n']],
};
