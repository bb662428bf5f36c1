export type { RuleResult, VerifyResult } from './result.ts';
export { ruleNames, VERIFY_DEFAULTS, VERIFY_LIMITS, verify } from './verify.ts';
