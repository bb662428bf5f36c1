import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formattedTypes, TYPES_FILE } from '../../scripts/schemas.ts';

test("the library's types are those of the schemas", () => {
  expect(readFileSync(TYPES_FILE, 'utf8'), 'run `make schemas`').toBe(formattedTypes());
});
