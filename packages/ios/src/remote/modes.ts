// The line interface modes of .CRMSC, which decide which ICMs a DATANET-30 may send for a line.

import { FromDatanet } from '@gecos/ge600';

/** The modes, by the manual's numbers. Mode 8 is not used. */
export const Mode = {
  disconnect: 0,
  idle: 1,
  waitForTermination: 2,
  directAccess: 3,
  geout: 4,
  remoteGein: 5,
  timeSharing: 6,
  connectToSlave: 7,
  abortRequest: 9,
} as const;

export type LineMode = (typeof Mode)[keyof typeof Mode];

type Row = Partial<Record<keyof typeof FromDatanet, LineMode>>;

const BETWEEN_TASKS: Row = {
  acceptInput: Mode.remoteGein,
  acceptLastInput: Mode.remoteGein,
  sendOutput: Mode.geout,
  sendStatus: Mode.geout,
  abortJob: Mode.abortRequest,
  connectToSlave: Mode.connectToSlave,
};

/** The ICMs that are legal on a terminal's line. There, "send output" means that the line can take more output. */
const atTerminal = (mode: LineMode): Row => ({ acceptDirectInput: mode, breakCondition: mode, sendOutput: mode });

/**
 * The operations that are legal in each mode, and the mode that each leads to. A disconnect and a rejection are legal
 * in all. The manual describes the modes but prints no such table, so it is reconstructed.
 */
const NEXT_MODE: Record<LineMode, Row> = {
  [Mode.disconnect]: BETWEEN_TASKS,
  // A station may send a break while it waits for output, and the break may arrive after the answer has gone.
  [Mode.idle]: { ...BETWEEN_TASKS, breakCondition: Mode.idle },
  [Mode.waitForTermination]: atTerminal(Mode.waitForTermination),
  [Mode.directAccess]: atTerminal(Mode.directAccess),
  [Mode.geout]: {
    sendOutput: Mode.geout,
    backspaceOutput: Mode.geout,
    finalOutputAccepted: Mode.idle,
    breakCondition: Mode.geout,
  },
  [Mode.remoteGein]: { acceptInput: Mode.remoteGein, acceptLastInput: Mode.remoteGein },
  [Mode.timeSharing]: atTerminal(Mode.timeSharing),
  [Mode.connectToSlave]: atTerminal(Mode.connectToSlave),
  [Mode.abortRequest]: { finalOutputAccepted: Mode.idle },
};

const NAMES = new Map(Object.entries(FromDatanet).map(([name, code]) => [code as number, name as keyof Row]));

export function isDefinedOperation(operation: number): boolean {
  return NAMES.has(operation);
}

/** Returns the mode that an operation leads to, or undefined if it is not legal in this mode. */
export function nextMode(mode: LineMode, operation: number): LineMode | undefined {
  const name = NAMES.get(operation);
  if (name === 'lineDisconnect') return Mode.disconnect;
  return name === 'rejection' ? mode : name && NEXT_MODE[mode][name];
}
