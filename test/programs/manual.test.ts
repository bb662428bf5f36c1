// The manual's calling sequences, in its card columns.

import { expect, test } from 'vitest';
import { gmapJob, runGmap } from '../support/gmap.ts';
import { machine, outcomes } from '../support/machine.ts';
import { dial } from '../support/remote.ts';

const cards = (text) => text.split('\n').slice(1);

test('GEINOS with one command and with two, after GESPEC and its cancel', () => {
  const source = cards(`
       LDQ     PR
       MME     GESPEC
       LDQ     MINUS
       MME     GESPEC
       MME     GEINOS
       SDIA
       ZERO    DS,SEEK
       WDIC
       ZERO    DS,OUT
       ZERO    STATUS,0
       MME     GEINOS
       SDIA
       ZERO    DS,SEEK
       RDIC
       ZERO    ,IN
       ZERO    STATUS,CC
       MME     GEROAD
       MME     GEFINI
CC     LDQ     PR
       MME     GESPEC
       MME     GEINOS
       WPR
       ZERO    PR,IN
       ZERO    STATUS,0
       MME     GEENDC
PR     BCI     1,0000PR
MINUS  VFD     1/1,23/0,H12/PR
DS     BCI     1,0000DS
SEEK   IOTD    *+1,1
       DEC     7
OUT    IOTD    *+1,2
       BCI     2,BY THE BOOK
IN     IOTD    *+1,2
       BSS     2
STATUS BSS     2
       END`);
  const { report, rig } = runGmap(source, ['$ PRINT PR', '$ DISC DS,X1R,1R']);
  expect([report.outcome, rig.lines('PR2')]).toEqual(['normal', ['BY THE BOOK']]);
  expect(rig.trace.filter((it) => it.routine === 'LINK' && it.unit === 'PR2')).toMatchObject([{ outcome: 'gespeced' }]);
  expect(rig.returns('SPEC')).toEqual(['request', 'cancel']);
});

test('GEROUT: inquiry, terminal type, output, output then input, line status and disconnect', () => {
  const source = cards(`
       MME     GEROUT
       VFD     18/0,O6/5,12/0
       BCI     1,MANUAL
       MME     GEROAD
       MME     GEROUT
TYPE   VFD     6/0,12/0,O6/6,H12/AB
       DRL     0
       MME     GEROUT
       VFD     18/HELLO,O6/3,H12/AB
       ZERO    STATUS,0
       MME     GEROAD
       MME     GEROUT
       VFD     18/HELLO,O6/4,H12/AB
       ZERO    STATUS,CC
       MME     GEROAD
       MME     GEROUT
       VFD     18/0,O6/20,H12/AB
       ZERO    IDLE
       MME     GEROUT
       VFD     18/0,O6/17,H12/AB
       ZERO    STATUS
       MME     GEROAD
       LDA     TYPE
       ARL     30
       CMPA    4,DL            A TELETYPEWRITER
       TNZ     WRONG
       LDA     IDLE
       CMPA    =O20,DL         BIT 31
       TNZ     WRONG
       MME     GEFINI
WRONG  DRL     0
CC     MME     GEROUT
       VFD     18/BACK,O6/3,H12/AB
       ZERO    STATUS,0
       MME     GEENDC
HELLO  ZERO    2,INPUT
       ZERO    3,0
       ASCII   1,HI.
BACK   ZERO    31,0
INPUT  BSS     31
STATUS BSS     1
IDLE   BSS     1
       END`);
  const rig = machine();
  const deck = rig.submit(gmapJob('1', source));
  const caller = dial(rig, 'AB', 'MANUAL');
  rig.until(() => caller.heard.endsWith('HI.HI.'));
  caller.send('echo me\r');
  expect(outcomes(deck.wait())).toEqual(['normal']);
  expect(caller).toMatchObject({ heard: expect.stringContaining('HI.HI.echo me\r'), isConnected: false });
});
