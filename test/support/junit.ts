import { execFileSync } from 'node:child_process';

const READER = `
import json, sys, xml.etree.ElementTree as tree
def plain(it): return {"tag": it.tag, **it.attrib, "text": it.text, "children": [plain(child) for child in it]}
print(json.dumps(plain(tree.parse(sys.argv[1]).getroot())))`;

/** Reads an XML file with Python's strict parser. Each element has its `tag`, its attributes, `text` and `children`. */
export const readXml = (path) => JSON.parse(execFileSync('python3', ['-c', READER, path], { encoding: 'utf8' }));
