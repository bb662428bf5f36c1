// Puts what was recorded of a run into words, as the steps of a sequence diagram.

import { type DeviceType, statusName } from '@gecos/devices';
import { bcdText, commandWord, counted, IocCommand, octal } from '@gecos/ge600';
import type { Answer, Command, ControlMessage, DeviceStatus, Interrupt, Order, UnitReport } from '@gecos/protocol';
import type { Site } from '@gecos/site';
import { describeCommand, describeStatusWord1, type MachineEvent } from '@gecos/trace';
import type { Happening, Recorded } from './recorded.ts';

interface Content {
  /** The services at the two ends of a message. A fault has only `to`, which is its target's. */
  from?: string;
  to: string;
  /** The units that it concerns. */
  units: string[];
  /** The connect that it belongs to. */
  connect?: number;
  text: string;
  detail?: string;
  /** The records that a command writes, as text. */
  records?: string[];
}

export interface Step extends Content {
  ms: number;
  /** True if the same message has been sent before. */
  isRepeat: boolean;
}

export function stepsOf(recorded: readonly Recorded[], site: Site): Step[] {
  const describer = new Describer(site);
  const seen = new Set<string>();
  const strikes = new Map<number, Step>();
  return recorded.flatMap((it) => {
    const content = describer.describe(it);
    if (!content) return [];
    const key = `${content.from} ${content.to} ${content.text}`;
    const step = { ...content, ms: it.ms, isRepeat: content.from !== undefined && seen.has(key) };
    seen.add(key);
    if (!('strike' in it)) return step;
    const begun = strikes.get(it.strike.number);
    if (begun) begun.detail = step.detail;
    else strikes.set(it.strike.number, step);
    return begun ? [] : step;
  });
}

function recordsOf({ lengths, data }: Order): string[] {
  let at = 0;
  return (data.length > 0 ? lengths : []).map((length) => {
    at += length;
    return bcdText(data.view(at - length, length)).trimEnd();
  });
}

class Describer {
  private readonly site: Site;

  constructor(site: Site) {
    this.site = site;
  }

  describe(it: Happening): Content | undefined {
    if ('connect' in it) {
      const { unit, number, issue } = it.connect;
      const detail = issue > 0 ? `GEPR's reissue ${issue}` : undefined;
      return {
        from: 'processor',
        to: 'ioc',
        units: [unit],
        connect: number,
        text: `connect ${unit} ${number}`,
        detail,
      };
    }
    if ('command' in it) return this.command(it.command);
    if ('status' in it) return this.status(it.status);
    if ('interrupt' in it) return this.interrupt(it.interrupt);
    if ('control' in it) return this.control(it.control, it.unit);
    if ('report' in it) return this.report(it.report);
    if ('event' in it) return this.event(it.event);
    if ('step' in it) return this.fault(it.service, `${it.service} is ${it.step}`);
    const { target, kind, message, recovery } = it.strike;
    const fault = this.fault(target, `${target} ${kind}${message ? ` (${message})` : ''}`);
    const unit = this.site.units.find(({ name }) => message?.startsWith(`${name} `));
    return { ...fault, units: unit ? [unit.name] : fault.units, detail: recovery };
  }

  /** A user's device may name a unit that the site lacks. */
  private typeOf(unit: string): DeviceType | undefined {
    return this.site.units.find(({ name }) => name === unit)?.type;
  }

  private fault(target: string, text: string): Content {
    const units = this.site.units.filter(({ name, type }) => name === target || type === target);
    return { to: this.typeOf(target) ?? target, units: units.map(({ name }) => name), text };
  }

  private command({ unit, number, orders }: Command): Content {
    const type = this.typeOf(unit) as DeviceType;
    const named = orders.map(({ opcode, count, lengths }) => {
      const name = describeCommand(type, commandWord.pack({ opcode, ioc: IocCommand.multirecord })).split(',')[0];
      return count > 1 ? `${name}, ${counted(count, lengths.length > 0 ? 'record' : 'time')}` : name;
    });
    const [text, detail] = [`command ${unit} ${number}`, named.join('; then ')];
    return {
      from: 'ioc',
      to: type,
      units: [unit],
      connect: number,
      text,
      detail,
      records: recordsOf(orders.at(-1) as Order),
    };
  }

  private status(status: DeviceStatus): Content | undefined {
    const { kind, unit, number } = status;
    const from = this.typeOf(unit);
    const ends = { from, to: 'ioc', units: [unit], text: `${kind} ${unit} ${number}` };
    return from && (kind === 'answer' ? { ...ends, connect: number, detail: answerText(from, status) } : ends);
  }

  private interrupt(interrupt: Interrupt): Content | undefined {
    const { kind, unit, number } = interrupt;
    const type = this.typeOf(unit);
    const ends = { from: 'ioc', to: 'processor', units: [unit] };
    if (!type) return undefined;
    if (!('status1' in interrupt)) return { ...ends, text: `${kind} ${unit} ${number}` };
    const detail = kind === 'counterparity' ? kind : describeStatusWord1(type, interrupt.status1);
    return { ...ends, connect: number, text: `interrupt ${unit} ${number}`, detail };
  }

  private control(control: ControlMessage, unit: string): Content {
    const ends = { from: 'processor', to: this.typeOf(unit) as string, units: [unit] };
    if (control.kind === 'roll-call') return { ...ends, text: `roll call ${unit}` };
    if (control.kind === 'acknowledge') return { ...ends, text: `acknowledge ${unit} ${control.number}` };
    const { do: action, ...fields } = control.action;
    const given = Object.entries('fault' in fields ? fields.fault : fields).filter(([, value]) => value !== undefined);
    const detail = [action, ...given.map(([key, value]) => `${key} ${value}`)].join(', ');
    return { ...ends, text: `action ${unit} ${control.number}`, detail };
  }

  private report(report: UnitReport): Content | undefined {
    const { kind, unit } = report;
    const from = this.typeOf(unit);
    const ends = { from, to: 'processor', units: [unit] };
    if (!from) return undefined;
    if (kind === 'done') return { ...ends, text: `done ${unit} ${report.number}`, detail: report.result.error };
    return { ...ends, text: `${kind} ${unit}`, detail: 'epoch' in report ? `epoch ${report.epoch}` : undefined };
  }

  private event(event: MachineEvent): Content | undefined {
    if (event.event === 'fault') return this.fault(event.target, `${event.target} ${event.kind}`);
    if (event.event !== 'connect' && event.event !== 'interrupt') return undefined;
    const { unit, number } = event;
    const type = this.typeOf(unit) as DeviceType;
    const common = { units: [unit], connect: number, text: `${event.event} ${unit} ${number}` };
    if (event.event === 'connect') {
      const detail = event.commands.map((word) => describeCommand(type, word)).join('; then ');
      return { ...common, from: 'processor', to: 'ioc', detail };
    }
    const detail = event.status1 === undefined ? event.kind : describeStatusWord1(type, event.status1);
    return { ...common, from: 'ioc', to: 'processor', detail };
  }
}

function answerText(type: DeviceType, { major, substatus, powerOff, residue, remark }: Answer): string {
  const status = `${statusName(type, major, substatus)} (${octal(major, 2)}/${octal(substatus, 2)})`;
  const parts = [powerOff ? 'power off' : status, residue > 0 && `residue ${residue}`, remark?.cause];
  return [...parts, remark?.fault && `injected ${remark.fault}`].filter(Boolean).join(', ');
}
