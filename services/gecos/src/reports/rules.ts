// The report of `gecos verify`. What a device has sent or written is the user's text, so it is made printable.

import { counted } from '@gecos/ge600';
import { printable } from '@gecos/media';
import type { RuleResult, VerifyResult } from '@gecos/verify';
import type { JunitCase } from './junit.ts';

const MARKS = { passed: 'ok  ', failed: 'FAIL', skipped: 'skip' };

const textOf = (lines: readonly string[]): string => lines.map((line) => `${printable(line)}\n`).join('');

function evidenceOf({ subject, expected, got, messages = [], stderr = [] }: RuleResult): string[] {
  return [
    ...messages,
    `${subject}:`,
    `  expected  ${expected}`,
    `  got       ${got}`,
    ...(stderr.length > 0 ? ['the last lines that it wrote:', ...stderr.map((line) => `  ${line}`)] : []),
  ];
}

/** A rule that could not be tried has no line of its own: the verdict counts it. */
export function ruleText(rule: RuleResult): string {
  const heading = `${MARKS[rule.outcome]}  ${rule.name}`;
  if (rule.outcome !== 'failed') return textOf([rule.message ? `${heading}: ${rule.message}` : heading]);
  return rule.subject ? textOf([heading, ...evidenceOf(rule).map((line) => `        ${line}`)]) : '';
}

export function verdictText({ type, outcome, rules, seconds }: VerifyResult): string {
  const failed = rules.filter((it) => it.subject);
  const counts = {
    passed: rules.filter((it) => it.outcome === 'passed').length,
    failed: failed.length,
    skipped: rules.filter((it) => it.outcome === 'skipped').length,
    'could not be tried': rules.filter((it) => it.outcome === 'failed').length - failed.length,
  };
  const parts = Object.entries(counts).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  return textOf([
    '',
    `${type} ${outcome}, in ${seconds.toFixed(1)} s. Of ${counted(rules.length, 'rule')}, ${parts.join(', ')}.`,
    ...failed.slice(0, 1).map(({ name }) => `The first that failed: ${name}`),
  ]);
}

export function junitCaseOf(rule: RuleResult): JunitCase {
  const { name, outcome, message, seconds } = rule;
  return { name, outcome, message, seconds, output: rule.subject && textOf(evidenceOf(rule)) };
}
