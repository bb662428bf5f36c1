import type { Command } from 'commander';
import type { Terminal } from '../terminal.ts';

export function defineChaos(_program: Command, _terminal: Terminal): void {}
