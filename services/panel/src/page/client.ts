// The page's client for the panel's HTTP API.

import type { TimelineTransfer } from '@gecos/protocol';
import { useEffect, useState } from 'preact/hooks';
import { type PanelSnapshot, POLL_MS } from '../api.ts';
import { merge } from './transfers.ts';

const RETRY_MS = 1000;
const TIMEOUT_MS = 3000;

/** Returns the access token. It is in the URL's fragment, which a browser never sends, so no server logs it. */
const token = (): string | null => new URLSearchParams(location.hash.slice(1)).get('token');

async function request(path: string, options: RequestInit = {}): Promise<Response> {
  const headers: HeadersInit = token() === null ? {} : { authorization: `Bearer ${token()}` };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    throw new Error('the panel does not answer');
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

export async function post(path: string, body: object): Promise<void> {
  await request(`api/${path}`, { method: 'POST', body: body instanceof Blob ? body : JSON.stringify(body) });
}

export async function fetchPaper(unit: string, from: number, to: number): Promise<string> {
  return (await request(`api/paper?${new URLSearchParams({ unit, from: `${from}`, to: `${to}` })}`)).text();
}

export function paperLink(unit: string): string {
  const secret = token();
  return `api/paper?${new URLSearchParams(secret === null ? { unit } : { unit, token: secret })}`;
}

export async function fetchExamples(): Promise<Record<string, string>> {
  return (await request('examples.json')).json();
}

export interface PollResult {
  snapshot?: PanelSnapshot;
  /** The transfers, in the order of their connects. */
  transfers: readonly TimelineTransfer[];
  /** The error message of the last poll, if it failed. */
  trouble?: string;
}

/** Polls the panel for its state. Polls never overlap, and a hidden page makes none. */
export function usePolling(): PollResult {
  const [result, setResult] = useState<PollResult>({ transfers: [] });
  useEffect(() => {
    let latest = result;
    let timer: number;
    async function ask(): Promise<void> {
      const { era = '', changes = 0 } = latest.snapshot ?? {};
      try {
        const response = await request(`api/scene?era=${era}&after=${changes}`, {
          signal: AbortSignal.timeout(TIMEOUT_MS),
        });
        const snapshot: PanelSnapshot = await response.json();
        latest = { snapshot, transfers: merge(snapshot.era === era ? latest.transfers : [], snapshot.transfers) };
      } catch (error) {
        latest = { ...latest, trouble: (error as Error).message };
      }
      setResult(latest);
    }
    async function poll(): Promise<void> {
      if (!document.hidden) await ask();
      timer = window.setTimeout(poll, latest.trouble ? RETRY_MS : POLL_MS);
    }
    void poll();
    return () => clearTimeout(timer);
  }, []);
  return result;
}
