// Writes docs/case.schema.json from the reader's own schema. Run it after a build.
import { writeFileSync } from 'node:fs';
import { caseJsonSchema } from '../dist/grid/readers/json-case.js';

writeFileSync(new URL('../docs/case.schema.json', import.meta.url), `${JSON.stringify(caseJsonSchema(), null, 2)}\n`);
