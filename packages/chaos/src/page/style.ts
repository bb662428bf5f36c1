import { Html } from './html.ts';

export const STYLE = new Html(`
:root { color-scheme: light dark; --paper: #fff; --ink: #1c2128; --faint: #59636e; --rule: #c8d0d8; --box: #f3f5f7;
  --red: #b3261e; --red-box: #fde9e7; --blue-box: #e2eefc; --amber: #8a5a00; --amber-box: #fff1cc; }
@media (prefers-color-scheme: dark) {
  :root { --paper: #14181d; --ink: #e3e8ee; --faint: #9aa5b1; --rule: #414b56; --box: #20262d;
    --red: #ff9188; --red-box: #45201e; --blue-box: #18304d; --amber: #f0c060; --amber-box: #3d3012; }
}
body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem; font: 15px/1.45 system-ui, sans-serif;
  background: var(--paper); color: var(--ink); overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 2rem 0 .3rem; font-size: 1.15rem; }
p { margin: .4rem 0; }
ul, ol { margin: .5rem 0; padding: 0; list-style: none; }
pre, code, table, time, .plan { font: 13px/1.45 ui-monospace, monospace; }
.faint, time, th { color: var(--faint); }
.violations li { margin: .3rem 0; padding: .4rem .7rem; border-left: 4px solid var(--red); background: var(--red-box); }
.violations b { margin-right: .4rem; }
.plan li, .command { margin: 0; padding: .35rem .7rem; background: var(--box); white-space: pre-wrap; }
.command { user-select: all; }
.wide { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; }
td, th { padding: 0 .6rem; text-align: right; white-space: pre; font-weight: normal; }
td:last-child { width: 100%; text-align: left; }
.extra { background: var(--red-box); }
.missing { background: var(--blue-box); }
.key { padding: 0 .3rem; }
.key.repeat { border-bottom: 1.5px dashed; }
.diagram { position: relative; min-width: min-content; font-size: 13px; }
.diagram li, .lanes, .lines { display: grid; grid-template-columns: var(--columns); }
.diagram li { position: relative; margin: .35rem 0; align-items: end; }
.lines { position: absolute; inset: 0; }
.lines i { border-left: 1px solid var(--rule); }
.lanes { position: sticky; top: 0; z-index: 1; padding: .4rem 0; background: var(--paper); }
.lanes b { grid-row: 1; justify-self: start; padding: .2rem .6rem; border: 1px solid var(--ink); border-radius: 4px;
  background: var(--box); white-space: nowrap; transform: translateX(-50%); }
.arrow { position: relative; padding: .1rem .8rem; border-bottom: 1.5px solid; }
.arrow.left { text-align: right; }
.arrow.repeat { border-bottom-style: dashed; }
.arrow::after { content: ""; position: absolute; bottom: -5.5px; border: 5px solid transparent; }
.arrow.right::after { right: -5px; border-left: 9px solid; }
.arrow.left::after { left: -5px; border-right: 9px solid; }
.arrow code { display: block; font-size: 12px; white-space: pre-wrap; }
.suspect { color: var(--red); background: var(--red-box); }
.fault { grid-column: 2 / -1; padding: .25rem .7rem; border: 1px solid var(--amber); border-radius: 4px;
  background: var(--amber-box); }
.fault b { color: var(--amber); margin-right: .4rem; }
.gap span { grid-column: 2 / -1; text-align: center; color: var(--faint); background: var(--paper); font-size: 12px; }
`);
